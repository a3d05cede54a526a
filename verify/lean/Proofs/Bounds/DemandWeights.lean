import Proofs.Bounds.Clique
import Checker.Bounds.DemandWeights

/-! Demand weights. -/

variable {inst : Instance} {net : Network inst} {demands : List Demand} {time : Time} {α : Type}

theorem heaviestOfEach_covers {table : List (Nat × Nat)} {taken total : Nat} (member : (taken, total) ∈ table) :
    ∃ more, total ≤ more ∧ (taken, more) ∈ heaviestOfEach table := by
  have own : (taken, total) ∈ (groupBy (fun entry => (entry.1 % 1_000_000_007, entry.1)) table).getD
    (taken % 1_000_000_007, taken) [] := by simpa
  exact ⟨_, le_maxOf (List.mem_map_of_mem (f := (·.2)) own), List.mem_map.mpr ⟨_, getD_mem_toList own, rfl⟩⟩

/-- Take any entry of the table, and any demands still to come that meet neither it nor each other. Each in turn
extends the entry, so their weight is counted in the end. -/
theorem heaviestFrom_bounds (weight : α → Nat) (ways : α → List Way) (way : α → Way) (chosen : α → Bool)
    {items : List α}
    {table : List (Nat × Nat)} {cap taken total : Nat}
    (computed : heaviestFrom table (contenders (items.map fun item => (weight item, ways item))) = some cap)
    (member : (taken, total) ∈ table) (fine : ∀ item ∈ items, way item ∈ ways item ∧
      (chosen item → taken &&& (way item).bits = 0))
    (apart : items.Pairwise fun one other => chosen one → chosen other → (way one).bits &&& (way other).bits = 0) :
    total + sumOver items (fun item => if chosen item then weight item else 0) ≤ cap := by
  induction items generalizing table taken total with
  | nil => cases computed; exact le_maxOf (List.mem_map_of_mem (f := (·.2)) member)
  | cons item rest ih =>
    simp only [List.map_cons, contenders, heaviestFrom, Option.ite_none_left_eq_some] at computed
    generalize Option.getD _ 0 = remember at computed
    obtain ⟨⟨listed, free⟩, later⟩ := List.forall_mem_cons.mp fine
    obtain ⟨first, others⟩ := List.pairwise_cons.mp apart
    have forget {set bits : Nat} (free : set &&& bits = 0) : set &&& remember &&& bits = 0 := by
      rw [Nat.and_comm set, Nat.and_assoc, free, Nat.and_zero]
    rw [sumOver_cons]
    split
    · next isChosen =>
      have ⟨more, heavier, kept⟩ : ∃ more, total + weight item ≤ more ∧
          ((taken ||| (way item).bits) &&& remember, more) ∈ Contender.extend ⟨weight item, ways item,
            remember⟩ table :=
        heaviestOfEach_covers (List.mem_flatMap.mpr
          ⟨_, member, .tail _ (List.mem_filterMap.mpr ⟨way item, listed, if_pos (free isChosen)⟩)⟩)
      have := ih computed.2 kept (fun other member => ⟨(later other member).1, fun also => forget (by
        rw [Nat.and_or_distrib_right, (later other member).2 also, first other member isChosen also]; rfl)⟩) others
      omega
    · have ⟨more, heavier, kept⟩ : ∃ more, total ≤ more ∧
          (taken &&& remember, more) ∈ Contender.extend ⟨weight item, ways item, remember⟩ table :=
        heaviestOfEach_covers (List.mem_flatMap.mpr ⟨_, member, .head _⟩)
      have := ih computed.2 kept (fun other member => (later other member).imp_right (forget <| · ·)) others
      omega

/-- Stacked demands that lie from `low` up to `high` fit under the cap of each slot. -/
theorem Snapshot.weights_fit (shot : Snapshot inst demands time) (demand : α → Demand) (weight : α → Nat)
    (ways : α → List Way) {items : List α} {cap : Nat} (low high : Nat) (size : α → Nat)
    (computed : heaviestSlot (items.map fun item => (weight item, ways item)) = .ok cap)
    (each : ∀ item ∈ items, demand item ∈ demands ∧ shot.way (demand item) ∈ ways item ∧ size item ≤
      shot.size (demand item) ∧
      low ≤ shot.start (demand item) ∧ shot.start (demand item) + size item ≤ high)
    (stacked : items.Pairwise fun one other => shot.Stacked (demand one) (demand other)) :
    sumOver items (fun item => weight item * size item) ≤ cap * (high - low) := by
  refine intervals_fit items weight (shot.start <| demand ·) size cap low high (fun item member _ =>
    (each item member).2.2.2)
    fun slot => ?_
  have := heaviestFrom_bounds weight ways (shot.way <| demand ·)
    (fun item => shot.start (demand item) ≤ slot ∧ slot < shot.start (demand item) + size item)
    (withinLimits_eq_ok.mp computed) (.head _) (fun item member => ⟨(each item member).2.1, fun _ => Nat.zero_and _⟩)
    (stacked.imp_of_mem fun first second stacked covers covers' => Decidable.byContradiction fun common => by
      have := stacked (shot.meet_of_bits (each _ first).1 (each _ second).1 common)
      have := (each _ first).2.2.1
      have := (each _ second).2.2.1
      simp only [decide_eq_true_eq] at covers covers'
      omega)
  simpa using this

theorem Network.demandWeights_shows {weights : List (Name × Int)} {cap : Int} {proved : Proved}
    (computed : net.demandWeights demands weights cap = .ok proved) : inst.Shows demands proved := by
  simp only [Network.demandWeights, bind_eq_ok] at computed
  obtain ⟨members, -, _, oneShared, listed, found, computed⟩ := computed
  obtain ⟨ways, same, complete⟩ := net.everyWay_complete found
  refine ⟨members.time, fun shot span within => ?_⟩
  have own (entry) (among : entry ∈ listed) : entry.1 ∈ demands ∧ shot.way entry.1 ∈ entry.2 := by
    obtain ⟨demand, member, rfl⟩ := List.mem_map.mp (same ▸ among)
    exact ⟨members.known _ member, complete demand member _ (shot.routed _ (members.known _ member))⟩
  have stacked : listed.Pairwise fun one other => shot.Stacked one.1 other.1 :=
    same ▸ List.pairwise_map.mpr (members.stacked shot oneShared)
  rw [if_neg fun empty => by
    obtain ⟨entry, member, empty⟩ := List.any_eq_true.mp empty
    exact List.ne_nil_of_mem (own entry member).2 (of_decide_eq_true empty)] at computed
  simp only [bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, -, heaviest, weighed, _, capped, rfl⟩ := computed
  generalize weights.map (·.2.toNat) = numbers at weighed ⊢
  have part : ((listed.zip numbers).map (·.1)).Sublist listed := by
    clear own stacked same found weighed
    induction listed generalizing numbers <;> cases numbers <;> simp_all
  have fit := shot.weights_fit (items := listed.zip numbers) (·.1.1) (·.2) (·.1.2) 0 (span + inst.guard)
    (leastSize ·.1.2) weighed
    (fun entry member => by
      obtain ⟨known, listed⟩ := own _ (part.subset (List.mem_map_of_mem member))
      have least : _ ≤ shot.width _ + inst.guard := leastSize_le listed
      have := within _ known
      exact ⟨known, listed, least, Nat.zero_le _, by omega⟩)
    (by simpa only [List.pairwise_map] using stacked.sublist part)
  have := ceilDiv_le (Nat.le_trans fit (Nat.mul_le_mul_right _ (show heaviest ≤ cap.toNat by omega)))
  exact ⟨_, rfl, by omega⟩

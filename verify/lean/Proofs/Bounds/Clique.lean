import Proofs.Bounds.Routes
import Proofs.Bounds.Cheapest
import Checker.Bounds.Clique

/-! Cliques. -/

variable {inst : Instance} {net : Network inst} {demands members : List Demand} {time : Time}

theorem ceilDiv_le {amount parts each : Nat} (fits : amount ≤ parts * each) : ceilDiv amount parts ≤ each := by
  rcases Nat.eq_zero_or_pos parts with rfl | positive
  · simp [ceilDiv]
  · exact Nat.le_of_lt_succ (Nat.div_lt_of_lt_mul (by rw [Nat.mul_succ]; omega))

theorem Network.conflicts {done : Unit} (required : net.requireConflicts members = .ok done)
    (routing : Routing inst demands time) (known : ∀ demand ∈ members, demand ∈ demands) :
    members.Pairwise fun demand other => ∃ number ∈ routing.arcs demand, number ∈ routing.arcs other := by
  simp only [Network.requireConflicts, bind_eq_ok, require_eq_ok, List.forall_mem_map] at required
  obtain ⟨_, -, required⟩ := required
  refine List.pairwise_iff_forall_sublist.mpr fun {demand other} pair => ?_
  have first : demand ∈ members := pair.subset (.head _)
  have second : other ∈ members := pair.subset (.tail _ (.head _))
  have grouped {one : Demand} (member : one ∈ members) :=
    getD_mem_toList (table := groupBy inst.itinerary members) (key := inst.itinerary one) (item := one) (by simpa)
  rcases required _ (grouped first) _ (grouped second) with ⟨alike, alone⟩ | meet
  · have := (pair.filter (inst.itinerary · = inst.itinerary demand)).length_le
    simp only [getD_groupBy] at alike alone
    rw [List.filter_eq_self.mpr (by simp [alike])] at this
    exact absurd (Nat.le_trans this alone) (by simp)
  · obtain ⟨mine, listed, part⟩ := net.footprints_complete (routing.permits (known _ first))
    obtain ⟨theirs, listed', part'⟩ := net.footprints_complete (routing.permits (known _ second))
    simp only [List.all_eq_true, Network.footprintBits, mem_distinct, List.forall_mem_map, decide_eq_true_eq] at meet
    obtain ⟨number, taken, taken'⟩ := common_of_bits (meet mine listed theirs listed')
    obtain ⟨hop, onPath, held⟩ := mem_heldNumbers.mp taken
    obtain ⟨hop', onPath', held'⟩ := mem_heldNumbers.mp taken'
    exact ⟨number, mem_heldNumbers.mpr ⟨hop, part onPath, held⟩, mem_heldNumbers.mpr ⟨hop', part' onPath', held'⟩⟩

theorem crowded_eq_false {guard : Nat} {pins : List Slots}
    (apart : pins.Pairwise fun one other => one.high + guard ≤ other.low ∨ other.high + guard ≤ one.low) :
    crowded guard pins = false := by
  fun_induction crowded with
  | case1 below above rest ih =>
    have := List.rel_of_pairwise_cons apart (.head _)
    simp [ih apart.of_cons]; omega
  | case2 => rfl

/-- Where no lightpath can change core, each demand has one, and two that share an arc and a core meet. -/
theorem Routing.coreOf (routing : Routing inst demands time)
    (fixed : ¬(1 < maxOf (inst.arcs.map inst.coresOn) ∧ inst.coreSwitching)) :
    ∃ core : Demand → Nat, ∀ demand ∈ demands, core demand < maxOf (inst.arcs.map inst.coresOn) ∧
      ∀ number ∈ routing.arcs demand, (number, core demand) ∈ routing.spectra demand := by
  have exist {demand} (member : demand ∈ demands) {spectrum} (taken : spectrum ∈ routing.spectra demand) :=
    have ⟨_, known, _, exist⟩ := routing.spectrum_known member taken
    Nat.lt_of_lt_of_le exist (le_maxOf (List.mem_map_of_mem (f := inst.coresOn) known))
  refine ⟨fun demand => ((routing.spectra demand).headD (0, 0)).2, fun demand member => ?_⟩
  have first : (routing.spectra demand).headD (0, 0) ∈ routing.spectra demand := by
    have := routing.path_ne_nil member
    cases legs : routing.legs demand <;> simp_all [Routing.path, Routing.spectra, _root_.spectra, Hop.held]
  refine ⟨exist member first, fun number held => ?_⟩
  obtain ⟨spectrum, taken, rfl⟩ := List.mem_map.mp (routing.map_spectra ▸ held)
  have same : spectrum.2 = ((routing.spectra demand).headD (0, 0)).2 := by
    by_cases switching : inst.coreSwitching
    · have := exist member first
      have := exist member taken
      simp only [switching, and_true] at fixed
      omega
    · exact routing.same_core member switching taken first
  simpa only [← same] using taken

theorem Network.clique_shows {ids : List Name} {proved : Proved} (computed : net.clique demands ids = .ok proved) :
    inst.Shows demands proved := by
  simp only [Network.clique, bind_eq_ok] at computed
  obtain ⟨members, -, _, oneShared, _, conflicts, widths, priced, computed⟩ := computed
  obtain ⟨least, rfl, bounds⟩ := net.price_bounds priced fun narrower _ => narrower
  refine ⟨members.time, fun shot span within => ?_⟩
  have bounds (demand) (member : demand ∈ members.list) : (least demand).isSome ∧ (least demand).getD 0 ≤
    shot.width demand :=
    bounds demand member _ shot.wellFormed (shot.proper _ (members.known _ member)).1
      (shot.permits (members.known _ member))
  have ends (demand) (member : demand ∈ members.list) : shot.start demand + (least demand).getD 0 ≤ span :=
    Nat.le_trans (Nat.add_le_add_left (bounds demand member).2 _) (within _ (members.known _ member))
  have onCores (fixed : ¬(1 < maxOf (inst.arcs.map inst.coresOn) ∧ inst.coreSwitching)) : ∃ core : Demand → Nat,
      (∀ demand ∈ members.list, core demand < maxOf (inst.arcs.map inst.coresOn)) ∧
      members.list.Pairwise fun demand other => core demand = core other →
        shot.start demand + ((least demand).getD 0 + inst.guard) ≤ shot.start other ∨
        shot.start other + ((least other).getD 0 + inst.guard) ≤ shot.start demand := by
    obtain ⟨core, spec⟩ := shot.coreOf fixed
    refine ⟨core, fun _ member => (spec _ (members.known _ member)).1,
      ((members.stacked shot oneShared).and (net.conflicts conflicts shot.toRouting members.known)).imp_of_mem ?_⟩
    rintro demand other first second ⟨stacked, number, mine, theirs⟩ same
    have := stacked ⟨_, (spec _ (members.known _ first)).2 number mine,
      same ▸ (spec _ (members.known _ second)).2 number theirs⟩
    have := (bounds _ first).2
    have := (bounds _ second).2
    unfold Routing.size at *
    omega
  rw [if_neg (by simpa [Option.isSome_iff_ne_none] using fun demand member => (bounds demand member).1),
    if_neg] at computed
  · obtain rfl := pure_eq_ok.mp computed
    refine ⟨_, rfl, Int.ofNat_le.mpr (maxOf_le ?_)⟩
    simp only [List.forall_mem_append, List.forall_mem_cons, List.forall_mem_map, List.forall_mem_filterMap,
      Option.map_eq_some_iff]
    refine ⟨⟨?_, fun demand member => by have := ends demand member; omega⟩, ?_⟩
    · split
      · exact Nat.zero_le _
      obtain ⟨core, exist, apart⟩ := onCores ‹_›
      refine Nat.sub_le_of_le_add (ceilDiv_le ?_)
      have := intervals_fit members.list (fun _ => 1) shot.start (fun demand => (least demand).getD 0 + inst.guard)
        (maxOf (inst.arcs.map inst.coresOn)) 0 (span + inst.guard)
          (fun demand member _ => by have := ends demand member; omega)
        fun slot => by
          have := length_le_of_distinct (key := core) (items := members.list.filter fun demand =>
              shot.start demand ≤ slot ∧ slot < shot.start demand + ((least demand).getD 0 + inst.guard))
            (List.pairwise_filter.mpr (apart.imp (by simp only [decide_eq_true_eq]; omega)))
            fun demand member => exist demand (List.mem_filter.mp member).1
          simpa [← List.countP_eq_length_filter, ← sumOver_indicator] using this
      simpa using this
    · rintro demand member _ ⟨pin, given, rfl⟩
      exact shot.pinned _ (members.known _ member) pin given ▸ ends demand member
  · rintro ⟨oneCore, isCrowded⟩
    obtain ⟨core, exist, apart⟩ := onCores (by omega)
    rw [crowded_eq_false] at isCrowded
    · cases isCrowded
    rw [(List.mergeSort_perm ..).pairwise_iff Or.symm, List.pairwise_filterMap, List.pairwise_map]
    refine apart.imp_of_mem ?_
    simp only [Option.map_eq_some_iff]
    rintro demand other first second apart _ ⟨pin, given, rfl⟩ _ ⟨pin', given', rfl⟩
    have := shot.pinned _ (members.known _ first) pin given
    have := shot.pinned _ (members.known _ second) pin' given'
    have := apart (by have := exist _ first; have := exist _ second; omega)
    simp only
    omega

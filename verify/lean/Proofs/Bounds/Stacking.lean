import Proofs.Bounds.Grain

/-! If some demands have a snapshot at all, they have one within a span that can be told beforehand.

Leave the pinned demands where they are, and put the others one above another, past all pins and gaps. -/

variable {inst : Instance} {demands : List Demand} {time : Time}

theorem stack_above (size : Demand → Nat) (loose : List Demand) (aligns : ∀ demand ∈ loose, 0 < inst.alignOf demand)
    (floor : Nat) : ∃ start : Demand → Nat, ∀ demand ∈ loose,
      floor ≤ start demand ∧ inst.alignOf demand ∣ start demand ∧
      start demand + size demand ≤ floor + sumOver loose (fun demand => size demand + inst.properAlign demand) ∧
      ∀ other ∈ loose, demand ≠ other → start demand + size demand ≤ start other ∨ start other + size other ≤
        start demand := by
  classical
  induction loose generalizing floor with
  | nil => exact ⟨fun _ => 0, by simp⟩
  | cons first rest ih =>
    obtain ⟨positive, later⟩ := List.forall_mem_cons.mp aligns
    obtain ⟨start, stacked⟩ := ih later (padded floor (inst.alignOf first) + size first)
    have := le_padded floor positive
    have : padded floor (inst.alignOf first) ≤ floor + inst.properAlign first := by
      have := padded_lt floor positive
      unfold Instance.properAlign; split <;> omega
    refine ⟨fun demand => if demand = first then padded floor (inst.alignOf first) else start demand,
      fun demand member => ?_⟩
    rw [sumOver_cons]
    by_cases isFirst : demand = first
    · subst isFirst
      simp only [if_true]
      refine ⟨‹_›, dvd_padded .., by omega, fun other member' different => .inl ?_⟩
      rw [if_neg different.symm]
      exact (stacked other ((List.mem_cons.mp member').resolve_left different.symm)).1
    · obtain ⟨above, aligned, below, apart⟩ := stacked demand ((List.mem_cons.mp member).resolve_left isFirst)
      simp only [isFirst, if_false]
      refine ⟨by omega, aligned, by omega, fun other member' different => ?_⟩
      split
      · next same => exact .inr (same ▸ above)
      · exact apart other ((List.mem_cons.mp member').resolve_left ‹_›) different

theorem Snapshot.restacked (shot : Snapshot inst demands time) {base span : Nat}
    (pins : ∀ demand ∈ demands, demand.start.getD 0 ≤ base) (gaps : ∀ top ∈ inst.gapTops, top ≤ base)
    (enough : base + sumOver demands (fun demand => shot.size demand + inst.properAlign demand) ≤ span + inst.guard) :
    ∃ lower : Snapshot inst demands time, lower.Within span := by
  let room (demand : Demand) := shot.size demand + inst.properAlign demand
  let floor := base + sumOver (demands.filter (·.start.isSome)) room
  obtain ⟨start, stacked⟩ := stack_above (inst := inst) shot.size (demands.filter (!·.start.isSome))
    (fun _ member => shot.align_pos (List.mem_filter.mp member).1) floor
  have stacked (demand) (member : demand ∈ demands) (loose : ¬demand.start.isSome) :=
    stacked demand (List.mem_filter.mpr ⟨member, by simpa using loose⟩)
  have pinnedBelow (demand) (member : demand ∈ demands) (pinned : demand.start.isSome) :
    shot.start demand + shot.size demand ≤ floor := by
    obtain ⟨pin, given⟩ := Option.isSome_iff_exists.mp pinned
    have := pins demand member
    have : room demand ≤ sumOver (demands.filter (·.start.isSome)) room :=
      le_sumOver room (List.mem_filter.mpr ⟨member, pinned⟩)
    have := shot.pinned demand member pin given
    simp only [given, Option.getD_some, floor, room] at *
    omega
  have total : floor + sumOver (demands.filter (!·.start.isSome)) room ≤ span + inst.guard := by
    refine Nat.le_trans ?_ enough
    simp only [floor, Nat.add_assoc, Nat.add_le_add_iff_left, sumOver_filter, ← sumOver_add]
    exact sumOver_le fun demand _ => by cases demand.start.isSome <;> simp [room]
  refine ⟨⟨shot.toRouting, fun demand => if demand.start.isSome then shot.start demand else start demand, ?_, ?_, ?_,
    ?_⟩, ?_⟩
  · intro demand member
    split
    · exact shot.aligned demand member
    · exact (stacked demand member ‹_›).2.1
  · intro demand member pin given
    simpa [Option.mem_def.mp given] using shot.pinned demand member pin given
  · intro demand member arc known taken
    split
    · exact shot.clear demand member arc known taken
    · exact fun gap listed => .inr (Nat.le_trans (gaps _ (inst.gap_top known listed))
        (Nat.le_trans (Nat.le_add_right ..) (stacked demand member ‹_›).1))
  · intro demand member other member' different alive alive' meet unshared
    by_cases pinned : demand.start.isSome <;> by_cases pinned' : other.start.isSome <;>
      simp only [pinned, pinned', if_true, Bool.false_eq_true, if_false]
    · exact shot.apart demand member other member' different alive alive' meet unshared
    · exact .inl (Nat.le_trans (pinnedBelow demand member pinned) (stacked other member' pinned').1)
    · exact .inr (Nat.le_trans (pinnedBelow other member' pinned') (stacked demand member pinned).1)
    · exact (stacked demand member pinned).2.2.2 other (List.mem_filter.mpr ⟨member', by simpa using pinned'⟩)
        fun same => different (same ▸ rfl)
  · intro demand member
    refine Nat.le_of_add_le_add_right (b := inst.guard) (Nat.le_trans ?_ total)
    rw [Nat.add_assoc]
    dsimp only
    split
    · exact Nat.le_trans (pinnedBelow demand member ‹_›) (Nat.le_add_right ..)
    · exact (stacked demand member ‹_›).2.2.1

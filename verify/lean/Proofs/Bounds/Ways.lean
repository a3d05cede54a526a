import Proofs.Bounds.Scene
import Proofs.Bounds.Routes
import Proofs.Bounds.Rationals
import Checker.Bounds.Ways

/-! Each carrier is replaced by a listed chain, and some of the carriers of each cover make a listed cover. -/

variable {inst : Instance} {demand : Demand} {tariff : Tariff} {chain other third : Chain} {α β : Type}

/-! ## Chains -/

theorem Chain.replaces_self (chain : Chain) : chain.Replaces chain :=
  ⟨Nat.le_refl _, Rat.le_refl, fun piece own => ⟨piece, own, Nat.le_refl _, fun _ => id⟩⟩

theorem Chain.replaces_trans (first : chain.Replaces other) (second : other.Replaces third) : chain.Replaces third := by
  refine ⟨Nat.le_trans first.1 second.1, Rat.le_trans second.2.1 first.2.1, fun piece own => ?_⟩
  obtain ⟨middle, among, inside⟩ := first.2.2 piece own
  obtain ⟨whole, listed, outside⟩ := second.2.2 middle among
  exact ⟨whole, listed, Nat.le_trans inside.1 outside.1, fun hop taken => outside.2 _ (inside.2 hop taken)⟩

theorem irreplaceable_complete {chains : List Chain} (member : chain ∈ chains) :
    ∃ kept ∈ irreplaceable chains, kept.Replaces chain := by
  unfold irreplaceable
  have stands : chain ∈ chains ∨ ∃ kept ∈ ([] : List Chain), kept.Replaces chain := .inl member
  clear member
  generalize ([] : List Chain) = kept at stands
  induction chains generalizing kept with
  | nil => exact stands.resolve_left nofun
  | cons next rest ih =>
    refine ih _ ?_
    dsimp only
    rcases stands with (_ | ⟨_, later⟩) | ⟨old, among, replaces⟩
    · split
      · next beaten =>
        obtain ⟨old, among, replaces⟩ := List.any_eq_true.mp beaten
        exact .inr ⟨old, among, of_decide_eq_true replaces⟩
      · exact .inr ⟨chain, .head _, chain.replaces_self⟩
    · exact .inl later
    · split
      · exact .inr ⟨old, among, replaces⟩
      · by_cases beaten : next.Replaces old
        · exact .inr ⟨next, .head _, Chain.replaces_trans beaten replaces⟩
        · exact .inr ⟨old, .tail _ (List.mem_filter.mpr ⟨among, decide_eq_true beaten⟩), replaces⟩

/-- The chain of just these segments. -/
def Tariff.chainOf (tariff : Tariff) (inst : Instance) (demand : Demand) (segments : List Segment) : Chain :=
  segments.foldr (tariff.prepend inst demand) { rate := inst.wholeRate demand }

theorem Tariff.chainOf_value (segments : List Segment) :
    (tariff.chainOf inst demand segments).value = sumOver segments (tariff.value inst demand) := by
  induction segments <;> simp_all [Tariff.chainOf, Tariff.prepend]

theorem Tariff.chainOf_pieces (segments : List Segment) : (tariff.chainOf inst demand segments).pieces =
    segments.map fun segment => ⟨heldByHop segment.path demand.duplex, inst.widthOf demand segment⟩ := by
  induction segments <;> simp_all [Tariff.chainOf, Tariff.prepend]

theorem Tariff.le_chainOf_rate {segments : List Segment} {rate : Rat}
    (each : ∀ segment ∈ segments, rate ≤ segment.ownRate) :
    min rate (inst.wholeRate demand) ≤ (tariff.chainOf inst demand segments).rate := by
  induction segments with
  | nil => simp only [Tariff.chainOf, List.foldr_nil]; grind
  | cons segment rest ih =>
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp each
    have := ih later
    show _ ≤ min segment.ownRate (tariff.chainOf inst demand rest).rate
    grind

theorem Instance.Suits.mem_segmentsOn {segment : Segment} (suits : inst.Suits demand segment) :
    segment ∈ inst.segmentsOn demand segment.path := by
  obtain ⟨path, mode⟩ := segment
  simp only [Instance.segmentsOn]
  rw [if_neg (by simpa using suits.moves)]
  split
  · obtain ⟨found, listed, rfl, serves⟩ := suits.inMode ‹_›
    exact List.mem_map.mpr ⟨found, List.mem_filter.mpr ⟨listed, decide_eq_true serves⟩, rfl⟩
  · obtain rfl : mode = none := suits.noMode ‹_›
    rw [if_pos suits.inReach]
    exact .head _

theorem Tariff.joinedChains_complete {segment : Segment} {cuts : List (Path × List Chain)} {rests : List Chain}
    (suits : inst.Suits demand segment) (cut : (segment.path, rests) ∈ cuts) (among : chain ∈ rests)
    (replaces : chain.Replaces other) :
    ∃ found ∈ tariff.joinedChains inst demand cuts, found.Replaces (tariff.prepend inst demand segment other) := by
  refine (irreplaceable_complete (chain := tariff.prepend inst demand segment chain) (List.mem_flatMap.mpr
    ⟨_, cut, List.mem_flatMap.mpr ⟨_, suits.mem_segmentsOn, List.mem_map_of_mem among⟩⟩)).imp fun found better =>
    ⟨better.1, Chain.replaces_trans better.2 ⟨Nat.add_le_add_left replaces.1 _, ?_, ?_⟩⟩
  · have := replaces.2.1
    simp only [Tariff.prepend]
    grind
  · rintro piece (_ | ⟨_, later⟩)
    · exact ⟨_, .head _, Nat.le_refl _, fun _ => id⟩
    · exact (replaces.2.2 piece later).imp fun _ found => ⟨.tail _ found.1, found.2⟩

theorem Tariff.cuts_append {first last : Path} {rests : List Chain} (cut : ([], rests) ∈ tariff.cuts inst demand last) :
    (first, rests) ∈ tariff.cuts inst demand (first ++ last) := by
  induction first with
  | nil => exact cut
  | cons hop before ih =>
    simp only [List.cons_append, Tariff.cuts]
    split
    · exact .tail _ (List.mem_map.mpr ⟨_, ih, rfl⟩)
    · exact List.mem_map.mpr ⟨_, ih, rfl⟩

/-- Segments that all begin at regenerators are replaced by a chain that goes on from their first node. -/
theorem Tariff.cuts_complete {segments : List Segment} (suits : ∀ segment ∈ segments, inst.Suits demand segment)
    (joints : ∀ segment ∈ segments, ∀ first ∈ segment.path.head?, first.tail ∈ inst.regenerators) :
    ∃ rests, ([], rests) ∈ tariff.cuts inst demand (joinedPath segments) ∧
      ∃ chain ∈ rests, chain.Replaces (tariff.chainOf inst demand segments) := by
  induction segments with
  | nil => exact ⟨_, .head _, _, .head _, Chain.replaces_self _⟩
  | cons segment later ih =>
    obtain ⟨suit, suits⟩ := List.forall_mem_cons.mp suits
    obtain ⟨joint, joints⟩ := List.forall_mem_cons.mp joints
    obtain ⟨rests, cut, chain, among, replaces⟩ := ih suits joints
    obtain ⟨_ | ⟨hop, rest⟩, mode⟩ := segment
    · exact absurd rfl suit.moves
    show ∃ rests, _ ∈ tariff.cuts inst demand (hop :: (rest ++ joinedPath later)) ∧ _
    simp only [Tariff.cuts, if_pos (joint hop rfl)]
    exact ⟨_, .head _, Tariff.joinedChains_complete suit
      (List.mem_map.mpr ⟨_, Tariff.cuts_append (first := rest) cut, rfl⟩) among replaces⟩

theorem Instance.Carrier.replaced {segments : List Segment} (carrier : inst.Carrier demand segments)
    (moves : demand.source ≠ demand.target) (tariff : Tariff) :
    ∃ chain ∈ tariff.chainsAlong inst demand (joinedPath segments),
        chain.Replaces (tariff.chainOf inst demand segments) := by
  obtain _ | ⟨segment, later⟩ := segments
  · exact absurd rfl (carrier.ne_nil moves)
  obtain ⟨suit, suits⟩ := List.forall_mem_cons.mp carrier.suits
  obtain ⟨rests, cut, chain, among, replaces⟩ := tariff.cuts_complete suits carrier.joints
  exact Tariff.joinedChains_complete suit (Tariff.cuts_append cut) among replaces

theorem Instance.Carrier.path_listed {net : Network inst} {segments : List Segment} {paths : List Path}
    (carrier : inst.Carrier demand segments) (computed : net.carrierPaths demand = some paths) :
    joinedPath segments ∈ paths :=
  net.paths_complete (demand := { demand with size := .width 1 })
    ⟨carrier.known, carrier.walk, carrier.simple, carrier.listed, carrier.allowed, nofun⟩ computed

/-- The rates of a cover's chains, each cut to what the demand needs, still add up to that. -/
theorem Instance.Cover.enough {carriers : List (List Segment)} (cover : inst.Cover demand carriers)
    (wellFormed : inst.WellFormed) (moves : demand.source ≠ demand.target) (positive : demand.size.Positive) :
    inst.wholeRate demand ≤ (carriers.map fun carrier => (tariff.chainOf inst demand carrier).rate).sum := by
  by_cases inModes : inst.hasModesFor demand
  · have whole : inst.wholeRate demand = demand.size.rate := if_pos inModes
    have nonneg : 0 ≤ demand.size.rate := by
      cases size : demand.size with
      | width _ => exact Rat.le_refl
      | gbps _ => exact Rat.le_of_lt (by rwa [size] at positive)
    have each (carrier) (listed : carrier ∈ carriers) : 0 ≤ rateOf (carrier.map (·.mode)) ∧
        min (rateOf (carrier.map (·.mode))) demand.size.rate ≤ (tariff.chainOf inst demand carrier).rate := by
      have inMode (segment) (own : segment ∈ carrier) := ((cover.each _ listed).suits _ own).inMode inModes
      refine ⟨?_, whole ▸ Tariff.le_chainOf_rate fun segment own => ?_⟩
      · obtain ⟨_, among, least⟩ := rateOf_mem (modes := carrier.map (·.mode))
          (by simpa using (cover.each _ listed).ne_nil moves)
        obtain ⟨segment, own, rfl⟩ := List.mem_map.mp among
        obtain ⟨mode, known, same, -⟩ := inMode _ own
        rw [← least, same]
        exact Rat.le_of_lt (wellFormed .modes mode known).1
      · obtain ⟨mode, -, same, -⟩ := inMode _ own
        simpa [Segment.ownRate, same] using rateOf_le (List.mem_map_of_mem (f := Segment.mode) own)
    have capped : 0 ≤ (carriers.map fun carrier => rateOf (carrier.map (·.mode))).sum ∧
        min (carriers.map fun carrier => rateOf (carrier.map (·.mode))).sum demand.size.rate ≤
          (carriers.map fun carrier => (tariff.chainOf inst demand carrier).rate).sum := by
      clear cover whole
      induction carriers with
      | nil => simp only [List.map_nil, List.sum_nil]; grind
      | cons carrier rest ih =>
        obtain ⟨here, later⟩ := List.forall_mem_cons.mp each
        have := ih later
        clear ih each later
        simp only [List.map_cons, List.sum_cons]
        grind
    have := cover.rate inModes
    clear each
    grind
  · obtain ⟨carrier, rfl⟩ := List.length_eq_one_iff.mp (cover.one inModes)
    have whole : inst.wholeRate demand = 1 := if_neg inModes
    have := tariff.le_chainOf_rate (inst := inst) (demand := demand) (segments := carrier) (rate := 1)
        fun segment own => by
      simp [Segment.ownRate, ((cover.each _ (.head _)).suits _ own).noMode inModes]
    simp only [List.map_cons, List.map_nil, List.sum_cons, List.sum_nil]
    grind

/-! ## Covers -/

section

variable (chain : α → Chain) (option : β → α) (all : List β)

/-- The cover is made of the options of some of the carriers. -/
def MadeOf (cover : List α) : Prop := ∃ taken left : List β, (taken ++ left).Perm all ∧ taken.map option = cover

/-- The draft has taken some of the carriers, and can be finished with the others. -/
def Draft.LeadsTo (draft : Draft α) : Prop := ∃ taken left : List β, (taken ++ left).Perm all ∧
  taken.map option = draft.chosen ∧ (∀ carrier ∈ left, option carrier ∈ draft.options) ∧
  draft.need ≤ (left.map fun carrier => (chain (option carrier)).rate).sum ∧
  (left.map fun carrier => ((chain (option carrier)).value : Rat)).sum ≤ draft.budget

variable {chain option all}

theorem Draft.LeadsTo.affordable {draft : Draft α} {leastPerRate : Rat} (leads : draft.LeadsTo chain option all)
    (nonneg : 0 ≤ leastPerRate)
    (least : ∀ carrier ∈ all, leastPerRate * (chain (option carrier)).rate ≤ (chain (option carrier)).value) :
    leastPerRate * max draft.need 0 ≤ draft.budget := by
  obtain ⟨taken, left, same, -, -, enough, within⟩ := leads
  have each (carrier) (among : carrier ∈ left) := least carrier (same.mem_iff.mp (List.mem_append_right _ among))
  have priced : leastPerRate * (left.map fun carrier => (chain (option carrier)).rate).sum ≤
      (left.map fun carrier => ((chain (option carrier)).value : Rat)).sum := by
    clear same enough within least
    induction left with
    | nil => simp
    | cons carrier rest ih =>
      obtain ⟨here, later⟩ := List.forall_mem_cons.mp each
      simp only [List.map_cons, List.sum_cons, Rat.mul_add]
      exact Rat.le_trans (Rat.add_le_add_right.mpr here) (Rat.add_le_add_left.mpr (ih later))
  have : 0 ≤ (left.map fun carrier => ((chain (option carrier)).value : Rat)).sum :=
    sum_nonneg fun _ _ => Rat.natCast_nonneg
  have := Rat.mul_le_mul_of_nonneg_left enough nonneg
  clear each least
  by_cases needs : draft.need ≤ 0
  · rw [show max draft.need 0 = 0 by grind]; grind
  · rw [show max draft.need 0 = draft.need by grind]; grind

/-- A carrier that is left has the draft's first option, or none has. -/
theorem Draft.LeadsTo.next {chosen others : List α} {first : α} {need budget : Rat}
    (leads : Draft.LeadsTo chain option all ⟨chosen, first :: others, need, budget⟩) :
    Draft.LeadsTo chain option all
      ⟨first :: chosen, first :: others, need - (chain first).rate, budget - (chain first).value⟩ ∨
    Draft.LeadsTo chain option all ⟨chosen, others, need, budget⟩ := by
  obtain ⟨taken, left, same, made, offered, enough, within⟩ := leads
  by_cases wanted : ∃ carrier ∈ left, option carrier = first
  · obtain ⟨carrier, among, rfl⟩ := wanted
    obtain ⟨before, after, rfl⟩ := List.append_of_mem among
    have moved : (before ++ carrier :: after).Perm (carrier :: (before ++ after)) := List.perm_middle
    rw [(moved.map _).sum_rat, List.map_cons, List.sum_cons] at enough within
    refine .inl ⟨carrier :: taken, before ++ after,
      ((moved.append_left taken).trans List.perm_middle).symm.trans same, congrArg _ made,
      fun _ later => offered _ (moved.mem_iff.mpr (.tail _ later)), ?_, ?_⟩ <;> clear offered <;> grind
  · exact .inr ⟨taken, left, same, made, fun carrier among =>
      (List.mem_cons.mp (offered carrier among)).resolve_left fun same => wanted ⟨carrier, among, same⟩, enough, within⟩

theorem finishedDrafts_complete {leastPerRate : Rat} {fuel : Nat} {drafts : List (Draft α)}
    {found covers : List (List α)}
    (computed : finishedDrafts chain leastPerRate fuel drafts found = some covers) (nonneg : 0 ≤ leastPerRate)
    (least : ∀ carrier ∈ all, leastPerRate * (chain (option carrier)).rate ≤ (chain (option carrier)).value)
    (kept : (∃ cover ∈ found, MadeOf option all cover) ∨ ∃ draft ∈ drafts, draft.LeadsTo chain option all) :
    ∃ cover ∈ covers, MadeOf option all cover := by
  fun_induction finishedDrafts with
  | case1 => cases computed
  | case2 => cases computed; simpa using kept
  | case3 _ draft _ _ dear ih =>
    refine ih computed (kept.imp_right ?_)
    rintro ⟨_, _ | ⟨_, later⟩, leads⟩
    · exact absurd (leads.affordable nonneg least) (Rat.not_le.mpr dear)
    · exact ⟨_, later, leads⟩
  | case4 _ draft _ _ _ _ ih =>
    refine ih computed ?_
    rcases kept with ⟨cover, among, made⟩ | ⟨_, _ | ⟨_, later⟩, leads⟩
    · exact .inl ⟨cover, .tail _ among, made⟩
    · obtain ⟨taken, left, same, made, -⟩ := leads
      exact .inl ⟨_, .head _, taken, left, same, made⟩
    · exact .inr ⟨_, later, leads⟩
  | case5 _ draft _ _ _ needs empty ih =>
    refine ih computed (kept.imp_right ?_)
    rintro ⟨_, _ | ⟨_, later⟩, leads⟩
    · obtain ⟨_, _ | ⟨carrier, _⟩, -, -, offered, enough, -⟩ := leads
      · exact absurd enough needs
      · exact nomatch empty ▸ offered carrier (.head _)
    · exact ⟨_, later, leads⟩
  | case6 _ draft _ _ _ _ first others options _ ih =>
    refine ih computed (kept.imp_right ?_)
    rintro ⟨_, _ | ⟨_, later⟩, leads⟩
    · obtain ⟨chosen, _, need, budget⟩ := draft
      subst options
      exact leads.next.elim (⟨_, .head _, ·⟩) (⟨_, .tail _ (.head _), ·⟩)
    · exact ⟨_, .tail _ (.tail _ later), leads⟩

theorem coversFrom_complete {options : List α} {need budget : Rat} {covers : List (List α)}
    (computed : coversFrom chain options need budget = some covers)
    (offered : ∀ carrier ∈ all, option carrier ∈ options)
    (enough : need ≤ (all.map fun carrier => (chain (option carrier)).rate).sum)
    (within : (all.map fun carrier => ((chain (option carrier)).value : Rat)).sum ≤ budget) :
    ∃ cover ∈ covers, MadeOf option all cover := by
  refine finishedDrafts_complete computed ?_ (fun carrier among => ?_) (.inr ⟨_, .head _, [], all, .refl _, rfl,
    fun carrier among => List.mem_mergeSort.mpr (offered carrier among), enough, within⟩) <;> split
  · next tested => exact tested.1
  · exact Rat.le_refl
  · next tested => exact tested.2 _ (offered carrier among)
  · simpa using Rat.natCast_nonneg

end

/-! ## The carriers of a scene -/

theorem exists_groups {f : α → β} {items : List α} {parts : List (List β)} (same : parts.flatten.Perm (items.map f)) :
    ∃ groups : List (List α), groups.flatten.Perm items ∧ groups.map (·.map f) = parts := by
  induction parts generalizing items with
  | nil => exact ⟨[], by simpa using same, rfl⟩
  | cons part later ih =>
    induction part generalizing items with
    | nil =>
      obtain ⟨groups, all, rfl⟩ := ih same
      exact ⟨[] :: groups, all, rfl⟩
    | cons first rest inner =>
      obtain ⟨item, among, rfl⟩ := List.mem_map.mp (same.mem_iff.mp (.head _))
      obtain ⟨before, after, rfl⟩ := List.append_of_mem among
      obtain ⟨groups, all, parts⟩ := inner (items := before ++ after) (same.trans (List.perm_middle.map f)).cons_inv
      obtain ⟨group, others, rfl, rfl, rfl⟩ := List.map_eq_cons_iff.mp parts
      exact ⟨(item :: group) :: others, (all.cons item).trans List.perm_middle.symm, rfl⟩

/-- A demand's stretches, carrier by carrier. -/
theorem Scene.by_carrier {demands : List Demand} {time : Time} (scene : Scene inst demands time)
    (member : demand ∈ demands) :
    ∃ groups : List (List Stretch), groups.flatten.Perm (scene.stretches demand) ∧
      inst.Cover demand (groups.map (·.map (·.segment))) := by
  obtain ⟨carriers, cover, same⟩ := scene.covered demand member
  obtain ⟨groups, all, rfl⟩ := exists_groups same
  exact ⟨groups, all, cover⟩

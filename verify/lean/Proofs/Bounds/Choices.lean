import Proofs.Bounds.Packing
import Proofs.Bounds.Weighing
import Checker.Bounds.Choices

/-! Among the choices of each demand, one stands for what a scene does with it. -/

variable {inst : Instance} {net : Network inst} {question : Question} {carried : List Demand} {demand other : Demand}

/-! ## Parts -/

/-- Each bit that is set is that of a part with this property. -/
def Instance.Marks (inst : Instance) (bits : Nat) (property : Part → Prop) : Prop :=
  ∀ position, bits.testBit position → ∃ part, inst.parts[position]? = some part ∧ property part

theorem Instance.marks_partBits (test : Part → Bool) : inst.Marks (inst.partBits test) (test ·) :=
    fun position set => by
  obtain ⟨⟨part, _⟩, among, rfl⟩ := List.mem_map.mp (testBit_bitsOf.mp set)
  exact ⟨part, List.mem_zipIdx_iff_getElem?.mp (List.mem_filter.mp among).1, (List.mem_filter.mp among).2⟩

theorem Instance.Marks.mono {bits : Nat} {property weaker : Part → Prop} (marks : inst.Marks bits property)
    (implies : ∀ part, property part → weaker part) : inst.Marks bits weaker :=
  fun position set => (marks position set).imp fun part found => ⟨found.1, implies part found.2⟩

theorem Instance.Marks.none_common {mine theirs forbidden : Nat} {first second third : Part → Prop}
    (one : inst.Marks mine first) (two : inst.Marks theirs second) (three : inst.Marks forbidden third)
    (never : ∀ part, first part → second part → ¬third part) : mine &&& (theirs &&& forbidden) = 0 := by
  refine Decidable.byContradiction fun common => ?_
  obtain ⟨position, set⟩ := Nat.exists_testBit_of_ne_zero common
  simp only [Nat.testBit_and, Bool.and_eq_true] at set
  obtain ⟨part, found, _⟩ := one position set.1
  obtain ⟨_, same, _⟩ := two position set.2.1
  obtain ⟨_, same', _⟩ := three position set.2.2
  cases found.symm.trans same
  cases found.symm.trans same'
  exact never part ‹_› ‹_› ‹_›

theorem Part.isOn_mono {hops more : Path} {part : Part} (among : hops ⊆ more) (taken : part.isOn demand hops) :
    part.isOn demand more := by
  cases part <;> simp only [Part.isOn, bothWays, List.any_eq_true, List.mem_flatMap, decide_eq_true_eq, List.mem_cons,
    List.mem_map] at taken ⊢ <;> grind

theorem Separation.Holds.not_forbids {separation : Separation} {hops hops' : Path} {part : Part}
    (holds : separation.Holds demand hops other hops') (mine : part.isOn demand hops) (theirs : part.isOn other hops') :
    ¬separation.forbids demand other part := by
  cases part with
  | link number =>
    simp only [Part.isOn, List.any_eq_true, decide_eq_true_eq] at mine theirs
    obtain ⟨arc, own, rfl⟩ := mine
    obtain ⟨arc', own', same⟩ := theirs
    cases separation
    · exact absurd same.symm (holds arc own arc' own')
    · exact absurd same.symm (holds.1 arc own arc' own')
    · nofun
  | node name =>
    cases separation
    · nofun
    · exact fun forbids => of_decide_eq_true forbids (holds.2 name (of_decide_eq_true mine) (of_decide_eq_true theirs))
    · nofun
  | risk name =>
    simp only [Part.isOn, List.any_eq_true, decide_eq_true_eq] at mine theirs
    obtain ⟨arc, own, named⟩ := mine
    obtain ⟨arc', own', named'⟩ := theirs
    cases separation
    · nofun
    · nofun
    · exact absurd named' (holds arc own name named arc' own')

/-! ## Offers -/

variable (scene : Scene inst carried question.time)

/-- The scene keeps below the question's top, and within the bands. -/
structure Scene.Answers : Prop where
  within : ∀ most ∈ question.top, scene.Within most
  keeps : scene.Keeps (inst.bands.map (·.stop))

/-- The offer can take the place of the demand's carrier that has these stretches. -/
structure Offer.StandsFor (offer : Offer) (demand : Demand) (group : List Stretch) : Prop where
  replaces : offer.chain.Replaces (question.tariff.chainOf inst demand (group.map (·.segment)))
  inside : ∀ piece ∈ offer.chain.pieces, ∃ stretch ∈ group, piece.Inside stretch.asPiece
  parts : inst.Marks offer.parts (·.isOn demand (scene.hops demand))
  spots : ∀ spots ∈ offer.spots, ∃ spot ∈ spots, ∃ stretch ∈ group, spot.Under inst stretch

variable {scene}

theorem Question.offers_complete {offers : List Offer} {group : List Stretch} (answers : scene.Answers)
    (computed : question.offers net demand = .ok offers) (member : demand ∈ carried)
    (own : group ⊆ scene.stretches demand)
    (carrier : inst.Carrier demand (group.map (·.segment))) : ∃ offer ∈ offers, offer.StandsFor scene demand group := by
  simp only [Question.offers, bind_eq_ok, withinLimits_eq_ok, pure_eq_ok] at computed
  obtain ⟨paths, listed, _, -, rfl⟩ := computed
  obtain ⟨chain, among, replaces⟩ := carrier.replaced (scene.proper _ member).1 question.tariff
  have inside (piece) (taken : piece ∈ chain.pieces) : ∃ stretch ∈ group, piece.Inside stretch.asPiece := by
    obtain ⟨whole, exact, inside⟩ := replaces.2.2 piece taken
    rw [Tariff.chainOf_pieces, List.map_map] at exact
    obtain ⟨stretch, among, rfl⟩ := List.mem_map.mp exact
    have laid := scene.laid _ member _ (own among)
    exact ⟨stretch, among, by rw [Stretch.asPiece, laid.duplex, laid.width]; exact inside⟩
  refine ⟨_, List.mem_map_of_mem (List.mem_flatMap.mpr ⟨_, carrier.path_listed listed, List.mem_map_of_mem among⟩),
    replaces, inside, (inst.marks_partBits _).mono fun _ => Part.isOn_mono fun hop taken => ?_, fun spots found => ?_⟩
  · rw [joinedPath, List.flatMap_map] at taken
    obtain ⟨stretch, among, taken⟩ := List.mem_flatMap.mp taken
    exact scene.hops_eq _ member ▸ List.mem_flatMap.mpr ⟨stretch, own among, taken⟩
  · obtain ⟨piece, taken, computed⟩ := List.mem_filterMap.mp found
    obtain ⟨stretch, among, inside⟩ := inside piece (List.mem_ite_nil_right.mp taken).2
    exact (scene.spot_under member (own among) answers.within answers.keeps inside computed).imp
      fun _ found => ⟨found.1, stretch, among, found.2⟩

theorem Offer.StandsFor.load_le {offer : Offer} {group : List Stretch} (stands : offer.StandsFor scene demand group)
    (measure : Measure) (arc : KnownArc inst) :
    offer.chain.load measure arc.val.number ≤ sumOver group (Stretch.takes measure { arcs := [(arc, 1)] }) := by
  unfold Chain.load
  cases found : offer.chain.pieces.find? _ with
  | none => exact Nat.zero_le _
  | some piece =>
    obtain ⟨stretch, among, inside⟩ := stands.inside piece (List.mem_of_find?_eq_some found)
    have taken : arc.val.number ∈ stretch.arcs := Piece.arcs_subset inside (by simpa using List.find?_some found)
    refine Nat.le_trans ?_ (le_sumOver _ among)
    refine Nat.le_trans (Nat.le_of_eq (Nat.mul_one _).symm) (measure.cost_mono inside.1 ?_)
    simp only [Weighing.itemised, sumOver_cons, sumOver_nil, Nat.one_mul, Nat.add_zero]
    exact List.countP_pos_iff.mpr ⟨_, taken, decide_eq_true rfl⟩

/-! ## Choices -/

variable (scene)

/-- The value is no less than the tariff of the demand's stretches, or than its loss if the scene leaves it out. -/
def Scene.Values (demand : Demand) (value : Nat) : Prop :=
  (demand ∈ carried → sumOver (scene.stretches demand) (question.tariff.value inst demand ·.segment) ≤ value) ∧
    (demand ∉ carried → ∃ loss ∈ question.losses demand, loss ≤ value)

/-- `truly` says which spots lie under the stretches of each carrier, by its position among the offers. -/
structure Choice.StandsFor (choice : Choice) (demand : Demand) (value : Nat) (truly : Nat → Spot → Prop) : Prop where
  value : choice.value ≤ value
  blocked : choice.blocked → demand ∉ carried
  parts : inst.Marks choice.parts fun part => demand ∈ carried ∧ part.isOn demand (scene.hops demand)
  noLoads : demand ∉ carried → choice.loads = #[]
  loads : ∀ unit ∈ question.units.zipIdx, ∀ arc : KnownArc inst,
    choice.load unit.2 arc.val.number ≤ scene.takes (question.measure inst unit.1) { arcs := [(arc, 1)] } demand
  spots : ∀ offer ∈ choice.offers.zipIdx, ∀ spots ∈ offer.1.spots, ∃ spot ∈ spots, truly offer.2 spot
  under : ∀ position spot, truly position spot → demand ∈ carried ∧ ∃ stretch ∈ scene.stretches demand,
    spot.Under inst stretch
  apart : demand.lifetime.Contains question.time → ∀ position position' spot spot', position ≠ position' →
    truly position spot → truly position' spot' → ¬spot.Clashes spot'

variable {scene}

theorem Stretch.Stacked.symm {guard : Nat} {stretch other : Stretch} (stacked : stretch.Stacked guard other) :
    other.Stacked guard stretch := fun ⟨spectrum, theirs, mine⟩ => (stacked ⟨spectrum, mine, theirs⟩).symm

/-- The choice of the offers that stand for some of the demand's carriers. -/
theorem Question.choice_standsFor {taken : List (List Stretch)} {rest : List Stretch} {offer : List Stretch → Offer}
    {value : Nat} (member : demand ∈ carried) (values : scene.Values demand value)
    (part : (taken.flatten ++ rest).Perm (scene.stretches demand))
    (stands : ∀ group ∈ taken, (offer group).StandsFor scene demand group) :
    ∃ truly, (question.choice inst (taken.map offer)).StandsFor scene demand value truly := by
  have summed {amount : Offer → Nat} {each : Stretch → Nat}
    (below : ∀ group ∈ taken, amount (offer group) ≤ sumOver group each) :
      sumOver (taken.map offer) amount ≤ sumOver (scene.stretches demand) each := by
    rw [sumOver_map, sumOver_eq (scene.stretches demand), ← (part.map _).sum_nat, ← sumOver_eq, sumOver_append,
      ← List.flatMap_id, sumOver_flatMap]
    exact Nat.le_trans (sumOver_le below) (Nat.le_add_right ..)
  refine ⟨fun position spot => ∃ within : position < taken.length, ∃ stretch ∈ taken[position], spot.Under inst stretch,
    Nat.le_trans (summed fun group among => ?value) (values.1 member), nofun, ?parts, (absurd member ·),
    fun unit listed arc => ?loads, ?spots, ?under, ?apart⟩
  case value => simpa [Tariff.chainOf_value] using (stands group among).replaces.1
  case parts =>
    clear part summed
    induction taken with
    | nil => simp [Question.choice, Instance.Marks]
    | cons group later ih =>
      obtain ⟨here, later⟩ := List.forall_mem_cons.mp stands
      intro position set
      exact (Bool.or_eq_true_iff.mp (Nat.testBit_or .. ▸ set)).elim
        (here.parts.mono (fun _ => (⟨member, ·⟩)) position) (ih later position)
  case loads =>
    have := summed (amount := (·.chain.load (question.measure inst unit.1) arc.val.number))
      fun group among => (stands group among).load_le _ arc
    simpa [Question.choice, Choice.load, List.mem_zipIdx_iff_getElem?.mp listed, inst.number_lt arc.property,
      Scene.takes] using this
  case spots =>
    rintro ⟨own, position⟩ among spots listed
    obtain ⟨before, same⟩ := List.mem_zipIdx' (xs := taken.map offer) among
    have within : position < taken.length := by simpa using before
    rw [same, List.getElem_map] at listed
    exact ((stands _ (List.getElem_mem within)).spots spots listed).imp fun _ found => ⟨found.1, within, found.2⟩
  case under =>
    rintro position spot ⟨within, stretch, among, under⟩
    exact ⟨member, stretch, part.mem_iff.mp (List.mem_append_left _
      (List.mem_flatten.mpr ⟨_, List.getElem_mem within, among⟩)), under⟩
  case apart =>
    rintro alive position position' spot spot' different ⟨within, stretch, among, under⟩
      ⟨within', stretch', among', under'⟩
    have stacked := List.pairwise_iff_getElem.mp (List.pairwise_flatten.mp (List.pairwise_append.mp
      (part.symm.pairwise (scene.ownApart _ member alive) Stretch.Stacked.symm)).1).2
    refine under.apart under' ((Nat.lt_or_gt_of_ne different).elim ?_ ?_)
    · exact (stacked _ _ within within' · _ among _ among')
    · exact fun later => (stacked _ _ within' within later _ among' _ among).symm

theorem Question.choices_complete {choices : List Choice} {value budget : Nat} (answers : scene.Answers)
    (computed : question.choices net demand budget = .ok choices) (values : scene.Values demand value)
    (affordable : value ≤ budget) : ∃ choice ∈ choices, ∃ truly, choice.StandsFor scene demand value truly := by
  simp only [Question.choices, bind_eq_ok, withinLimits_eq_ok, pure_eq_ok] at computed
  obtain ⟨offers, offered, covers, listed, _, -, rfl⟩ := computed
  by_cases member : demand ∈ carried
  case neg =>
    obtain ⟨loss, given, below⟩ := values.2 member
    exact ⟨_, List.mem_append_right _ (List.mem_map_of_mem (Option.mem_toList.mpr given)), fun _ _ => False,
      below, fun _ => member, by simp [Instance.Marks], fun _ => rfl, by simp [Choice.load], nofun, nofun, nofun⟩
  obtain ⟨groups, all, cover⟩ := scene.by_carrier member
  have each (group : List Stretch) : ∃ offer : Offer, group ∈ groups → offer ∈ offers ∧
      offer.StandsFor scene demand group := by
    by_cases among : group ∈ groups
    · exact (Question.offers_complete answers offered member
        (fun _ own => all.mem_iff.mp (List.mem_flatten.mpr ⟨_, among, own⟩))
        (cover.each _ (List.mem_map_of_mem among))).imp fun _ found _ => found
    · exact ⟨⟨{ rate := 0 }, 0, []⟩, (absurd · among)⟩
  obtain ⟨offer, stands⟩ := Classical.skolem.mp each
  obtain ⟨_, among, taken, left, same, rfl⟩ := coversFrom_complete (option := offer) (all := groups) listed
    (fun _ among => (stands _ among).1)
    (Rat.le_trans (cover.enough (tariff := question.tariff) scene.wellFormed (scene.proper _ member).1
    (scene.proper _ member).2.2)
      (by rw [List.map_map]; exact sum_le_sum fun _ among => (stands _ among).2.replaces.2.1))
    (by
      rw [← natCast_sum, ← sumOver_eq, Rat.natCast_le_natCast]
      refine Nat.le_trans ?_ (Nat.le_trans (values.1 member) affordable)
      rw [sumOver_eq (scene.stretches demand), ← (all.map _).sum_nat, ← sumOver_eq, ← List.flatMap_id, sumOver_flatMap]
      exact sumOver_le fun _ among => by simpa [Tariff.chainOf_value] using (stands _ among).2.replaces.1)
  exact ⟨_, List.mem_append_left _ (List.mem_mergeSort.mpr (List.mem_map_of_mem among)),
    Question.choice_standsFor (rest := left.flatten) member values (List.flatten_append ▸ same.flatten.trans all)
      fun _ among => (stands _ (same.mem_iff.mp (List.mem_append_left _ among))).2⟩

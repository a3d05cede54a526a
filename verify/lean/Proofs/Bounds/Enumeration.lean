import Proofs.Bounds.Choices
import Checker.Bounds.Enumeration

/-! The choices that stand for a scene pass every test, so the enumeration never strikes one of them off. -/

variable {inst : Instance} {net : Network inst} {demands carried members : List Demand} {truth : Demand → Choice}

/-! ## The search -/

/-- The case has a list for each member, with its true choice on it. -/
def Choices.Keep (case : Choices) (members : List Demand) (truth : Demand → Choice) : Prop :=
  case.map (·.1) = members ∧ ∀ entry ∈ case, truth entry.1 ∈ entry.2

def Ration.Allows (ration : Ration) (members : List Demand) (truth : Demand → Choice) : Prop :=
  sumOver members (fun demand => if ration.counts demand then ration.amount (truth demand) else 0) ≤ ration.cap

def Parting.Allows (parting : Parting) (members : List Demand) (truth : Demand → Choice) : Prop :=
  ∀ demand ∈ members, ∀ other ∈ members, demand.id = parting.one → other.id = parting.other →
    (truth demand).parts &&& ((truth other).parts &&& parting.forbidden) = 0

structure Tests.Allow (tests : Tests) (members : List Demand) (truth : Demand → Choice) : Prop where
  rations : ∀ decided, (∀ entry ∈ decided, entry.1 ∈ members ∧ entry.2 = truth entry.1) →
    ∀ ration ∈ tests.rations decided, ration.Allows members truth
  partings : ∀ parting ∈ tests.partings, parting.Allows members truth
  fit : ∀ decided, (∀ entry ∈ decided, entry.1 ∈ members ∧ entry.2 = truth entry.1) → tests.fit decided ≠ some false

/-- One item's own term, and the floors of all the others, are within the sum. -/
theorem add_sumOver_le {α : Type} {items : List α} {floor amount : α → Nat} {item : α} (member : item ∈ items)
    (each : ∀ item ∈ items, floor item ≤ amount item) :
    amount item + sumOver items floor ≤ sumOver items amount + floor item := by
  obtain ⟨before, after, rfl⟩ := List.append_of_mem member
  have := sumOver_le (items := before) (f := floor) (g := amount) fun _ among => each _ (List.mem_append_left _ among)
  have := sumOver_le (items := after) (f := floor) (g := amount) fun _ among =>
    each _ (List.mem_append_right _ (.tail _ among))
  simp only [sumOver_append, sumOver_cons]
  omega

namespace Choices.Keep

variable {case : Choices} (kept : case.Keep members truth)
include kept

theorem member {entry : Demand × List Choice} (among : entry ∈ case) : entry.1 ∈ members :=
  kept.1 ▸ List.mem_map_of_mem among

theorem map {left : Demand × List Choice → List Choice} (stays : ∀ entry ∈ case, truth entry.1 ∈ left entry) :
    Keep (case.map fun entry => (entry.1, left entry)) members truth :=
  ⟨by rw [List.map_map]; exact kept.1, List.forall_mem_map.mpr stays⟩

theorem rationed {ration : Ration} (allows : ration.Allows members truth) :
    (case.rationed ration).Keep members truth := by
  refine kept.map fun entry among => ?_
  split
  case isFalse => exact kept.2 _ among
  case isTrue counts =>
    have := add_sumOver_le (floor := ration.least)
      (amount := fun entry => if ration.counts entry.1 then ration.amount (truth entry.1) else 0) among
          fun other among => by
        unfold Ration.least
        split
        · exact least_le (List.mem_map_of_mem (kept.2 _ among))
        · exact Nat.le_refl _
    rw [Ration.Allows, ← kept.1, sumOver_map] at allows
    simp only [counts, if_true] at this
    exact List.mem_filter.mpr ⟨kept.2 _ among, decide_eq_true (by omega)⟩

theorem parted {parting : Parting} (allows : parting.Allows members truth) :
    (case.parted parting).Keep members truth := by
  unfold Choices.parted
  split
  · exact kept
  next partner found =>
  have listed := List.mem_of_find?_eq_some found
  refine kept.map fun entry among => ?_
  split
  · exact List.mem_filter.mpr ⟨kept.2 _ among,
      List.any_eq_true.mpr ⟨_, mem_distinct.mpr (List.mem_map_of_mem (kept.2 _ listed)),
      decide_eq_true (allows _ (kept.member among) _ (kept.member listed) ‹_› (by simpa using List.find?_some found))⟩⟩
  · exact kept.2 _ among

theorem foldl {α : Type} {step : Choices → α → Choices} {items : List α}
    (each : ∀ item ∈ items, ∀ case : Choices, case.Keep members truth → (step case item).Keep members truth) :
    (items.foldl step case).Keep members truth :=
  List.foldlRecOn (motive := (Keep · members truth)) items step kept fun case kept item among =>
    each item among case kept

theorem decided : ∀ entry ∈ case.decided, entry.1 ∈ members ∧ entry.2 = truth entry.1 := fun _ among => by
  obtain ⟨entry, listed, found⟩ := List.mem_filterMap.mp among
  obtain ⟨choice, one, rfl⟩ := Option.map_eq_some_iff.mp found
  exact ⟨kept.member listed, (List.mem_singleton.mp (only_eq_some.mp one ▸ kept.2 _ listed)).symm⟩

theorem narrowed {tests : Tests} (allow : tests.Allow members truth) (fuel : Nat) :
    (tests.narrowed fuel case).Keep members truth := by
  induction fuel generalizing case with
  | zero => exact kept
  | succ fuel ih =>
    have rations := allow.rations _ kept.decided
    have fewer := (kept.foldl fun _ among _ kept => kept.rationed (rations _ among)).foldl
      fun _ among _ kept => kept.parted (allow.partings _ among)
    simp only [Tests.narrowed]
    split
    · exact fewer
    · exact ih fewer

theorem halves (position : Nat) : (case.halves position).1.Keep members truth ∨
    (case.halves position).2.Keep members truth := by
  obtain ⟨rfl, each⟩ := kept
  induction case generalizing position with
  | nil => simp [Choices.halves, Keep]
  | cons entry rest ih =>
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp each
    cases position with
    | zero =>
      simp only [Choices.halves]
      generalize (if entry.2.any (·.blocked) then entry.2.length - 1 else entry.2.length / 2) = cut
      rw [← List.take_append_drop cut entry.2] at here
      refine (List.mem_append.mp here).imp ?_ ?_ <;> exact fun own => ⟨rfl, List.forall_mem_cons.mpr ⟨own, later⟩⟩
    | succ position =>
      refine (ih position later).imp ?_ ?_ <;>
        exact fun half => ⟨congrArg (entry.1 :: ·) half.1, List.forall_mem_cons.mpr ⟨here, half.2⟩⟩

end Choices.Keep

theorem Tests.Allow.passable {tests : Tests} (allow : tests.Allow members truth) {fuel : Nat}
    {cases : List (Choices × Nat)}
    (kept : ∃ entry ∈ cases, entry.1.Keep members truth) : tests.passable fuel cases ≠ some false := by
  induction fuel generalizing cases with
  | zero => nofun
  | succ fuel ih =>
    obtain _ | ⟨⟨wider, knownToFit⟩, cases⟩ := cases
    · simp at kept
    have either : (tests.narrowed (wider.size + 1) wider).Keep members truth ∨ ∃ entry ∈ cases,
        entry.1.Keep members truth := by
      obtain ⟨_, _ | ⟨_, later⟩, kept⟩ := kept
      · exact .inl (kept.narrowed allow _)
      · exact .inr ⟨_, later, kept⟩
    simp only [Tests.passable]
    generalize tests.narrowed _ wider = case at either
    split
    · next emptied =>
      obtain ⟨entry, among, empty⟩ := List.any_eq_true.mp emptied
      exact ih (either.resolve_left fun kept => List.ne_nil_of_mem (kept.2 _ among) (List.isEmpty_iff.mp empty))
    split
    · nofun
    · next misfit =>
      refine ih (either.resolve_left fun kept => allow.fit _ kept.decided ?_)
      split at misfit
      · exact misfit
      · cases misfit
    split
    · nofun
    refine ih (either.elim (fun kept => (kept.halves case.toSplit).elim ?_ ?_) fun ⟨_, later, kept⟩ => ?_)
    · exact (⟨_, .head _, ·⟩)
    · exact (⟨_, .tail _ (.head _), ·⟩)
    · exact ⟨_, .tail _ (.tail _ later), kept⟩

/-! ## The tests -/

variable {question : Question} (scene : Scene inst carried question.time)

/-- A backup shares nothing if its working demand is a member that the scene leaves out. -/
def Scene.Unprotected {time : Time} (scene : Scene inst carried time) (members : List Demand) : Prop :=
  ∀ demand ∈ carried, ∀ other ∈ carried, demand.id ≠ other.id → demand.lifetime.Contains time →
    other.lifetime.Contains time → ∀ working ∈ members, working ∉ carried →
      demand.protects = some working.id ∨ other.protects = some working.id → scene.Stacked demand other

variable {scene} {value : Demand → Nat} {truly : Demand → Nat → Spot → Prop}

section

variable (distinct : (members.map (·.id)).Nodup)
  (stands : ∀ demand ∈ members, (truth demand).StandsFor scene demand (value demand) (truly demand))
include distinct stands

omit distinct in
/-- Where two demands of the scene are not stacked, the test lets them share. -/
theorem Question.letsShare {decided : List (Demand × Choice)} {demand other : Demand}
    (unprotected : scene.Unprotected members)
    (real : ∀ entry ∈ decided, entry.1 ∈ members ∧ entry.2 = truth entry.1) (first : demand ∈ carried)
    (second : other ∈ carried) (different : demand.id ≠ other.id) (alive : question.Alive demand)
    (alive' : question.Alive other)
    (shares : ¬scene.Stacked demand other) :
    question.LetsShare (inst.partBits (· matches .link _ | .risk _)) decided demand other := by
  have stands (entry) (among : entry ∈ decided) := (real entry among).2 ▸ stands _ (real entry among).1
  obtain ⟨shared, shared', disjoint⟩ : demand.MayShare carried question.time scene.hops other :=
    Classical.byContradiction fun mayNot => shares (scene.apart _ first _ second different alive alive' mayNot)
  refine ⟨shared, shared', fun working among blocked => not_or.mp fun protects => shares ?_,
    fun working among protects working' among' protects' lives lives' => ?_⟩
  · exact unprotected _ first _ second different alive alive' _ (real _ among).1
      ((stands _ among).blocked blocked) protects
  · refine (stands _ among).parts.none_common (stands _ among').parts (inst.marks_partBits _) fun part mine theirs => ?_
    have ⟨byLink, byRisk⟩ := disjoint _ mine.1 _ theirs.1 protects protects' lives lives'
    cases part
    · exact Separation.Holds.not_forbids (separation := .link) byLink mine.2 theirs.2
    · nofun
    · exact Separation.Holds.not_forbids (separation := .risk) byRisk mine.2 theirs.2

theorem Question.rooms_allow {decided : List (Demand × Choice)} {top : Nat} {rivals : List Name}
    {room : (Choice → Nat) × Nat} (part : carried ⊆ demands) (step : question.step = inst.commonAlignment demands)
    (within : scene.Within top) (unprotected : scene.Unprotected members)
    (real : ∀ entry ∈ decided, entry.1 ∈ members ∧ entry.2 = truth entry.1)
    (tested : rivals ∈ question.rivalries (inst.partBits (· matches .link _ | .risk _)) members decided)
    (listed : room ∈ question.rooms inst top) :
    Ration.Allows ⟨question.inCrowd rivals, room.1, room.2⟩ members truth := by
  obtain ⟨unit, counted, among⟩ := List.mem_flatMap.mp listed
  obtain ⟨arc, -, rfl⟩ := List.mem_map.mp among
  obtain ⟨isUnit, positive⟩ := List.mem_filter.mp counted
  have apart := of_decide_eq_true (List.mem_filter.mp tested).2
  classical
  let crowd := (members.filter (question.inCrowd rivals)).filter (· ∈ carried)
  have known (demand) (member : demand ∈ crowd) : demand ∈ carried ∧ demand.lifetime.Contains question.time :=
    have ⟨counts, served⟩ := List.mem_filter.mp member
    ⟨of_decide_eq_true served, (of_decide_eq_true (List.mem_filter.mp counts).2).2⟩
  have stacked : crowd.Pairwise scene.Stacked :=
    ((((List.pairwise_map.mp distinct).filter _).and apart).filter _).imp_of_mem fun first second ⟨different, mayNot⟩ =>
      Classical.byContradiction fun shares => of_decide_eq_false mayNot (Question.letsShare stands unprotected real
        (known _ first).1 (known _ second).1 different (known _ first).2 (known _ second).2 shares)
  have fits := scene.takes_fit (of_decide_eq_true positive) part within known stacked { arcs := [(arc, 1)] }
  rw [← step, sumOver_filter, sumOver_filter] at fits
  refine Nat.le_trans (sumOver_le fun demand member => ?_) fits
  dsimp only
  split
  case isFalse => exact Nat.le_refl _
  by_cases served : demand ∈ carried
  · rw [if_pos (decide_eq_true served)]
    exact (stands _ member).loads unit isUnit arc
  · simp [Choice.load, (stands _ member).noLoads served]

theorem Question.partings_allow : ∀ parting ∈ question.partings inst members, parting.Allows members truth := by
  intro parting among
  obtain ⟨demand, first, among⟩ := List.mem_flatMap.mp among
  obtain ⟨other, second, among⟩ := List.mem_flatMap.mp among
  obtain ⟨⟨-, different, seen⟩, among⟩ := List.mem_ite_nil_right.mp among
  have never (part : Part) (mine : demand ∈ carried ∧ part.isOn demand (scene.hops demand))
      (theirs : other ∈ carried ∧ part.isOn other (scene.hops other)) :
      ¬(inst.separations demand other).any (·.forbids demand other part) := fun forbidden => by
    obtain ⟨separation, required, forbids⟩ := List.any_eq_true.mp forbidden
    refine Separation.Holds.not_forbids (seen.elim (fun alive => ?_) fun alike => ?_) mine.2 theirs.2 forbids
    · exact scene.separated _ mine.1 _ theirs.1 different alive.1 alive.2 _ required
    · exact scene.separatedForLife _ mine.1 _ theirs.1 different alike _ required
  have marks := inst.marks_partBits fun part => (inst.separations demand other).any (·.forbids demand other part)
  intro one listed two listed' same same'
  simp only [List.mem_cons, List.not_mem_nil, or_false] at among
  rcases among with rfl | rfl
  · obtain rfl := eq_of_key_eq distinct listed first same
    obtain rfl := eq_of_key_eq distinct listed' second same'
    exact (stands _ listed).parts.none_common (stands _ listed').parts marks never
  · obtain rfl := eq_of_key_eq distinct listed second same
    obtain rfl := eq_of_key_eq distinct listed' first same'
    exact (stands _ listed).parts.none_common (stands _ listed').parts marks fun part theirs mine =>
      never part mine theirs

theorem Question.fit_allows {decided : List (Demand × Choice)} (unprotected : scene.Unprotected members)
    (real : ∀ entry ∈ decided, entry.1 ∈ members ∧ entry.2 = truth entry.1) :
    question.fit (inst.partBits (· matches .link _ | .risk _)) decided ≠ some false := by
  refine allPlaceable_complete (truly := fun tag spot =>
    ∃ entry ∈ decided.filter (question.Alive ·.1), entry.1.id = tag.1 ∧ truly entry.1 tag.2 spot) ?_ fun _ among => ?_
  · rintro ⟨_, position⟩ ⟨_, position'⟩ spot spot' ⟨mine, among, rfl, own⟩ ⟨theirs, among', rfl, own'⟩ compete
    have ⟨different, unshared⟩ := of_decide_eq_true compete
    have alive := of_decide_eq_true (List.mem_filter.mp among).2
    have member := (real _ (List.mem_filter.mp among).1).1
    have member' := (real _ (List.mem_filter.mp among').1).1
    by_cases same : mine.1.id = theirs.1.id
    · exact (stands _ member).apart alive _ _ _ _ (fun equal => different (Prod.ext same equal)) own
        (eq_of_key_eq distinct member member' same ▸ own')
    obtain ⟨first, stretch, laid, under⟩ := (stands _ member).under _ _ own
    obtain ⟨second, stretch', laid', under'⟩ := (stands _ member').under _ _ own'
    have stacked : scene.Stacked mine.1 theirs.1 := Classical.byContradiction fun shares =>
      unshared (List.mem_flatMap.mpr ⟨mine, among, List.mem_map.mpr ⟨theirs, List.mem_filter.mpr ⟨among', decide_eq_true
        ⟨same, Question.letsShare stands unprotected real first second same alive
          (of_decide_eq_true (List.mem_filter.mp among').2) shares⟩⟩, rfl⟩⟩)
    exact under.apart under' (stacked _ laid _ laid')
  · obtain ⟨entry, alive, among⟩ := List.mem_flatMap.mp among
    obtain ⟨offer, offered, among⟩ := List.mem_flatMap.mp among
    obtain ⟨spots, listed, rfl⟩ := List.mem_map.mp among
    obtain ⟨member, same⟩ := real _ (List.mem_filter.mp alive).1
    exact ((stands _ member).spots offer (same ▸ offered) spots listed).imp fun _ found =>
      ⟨found.1, entry, alive, rfl, found.2⟩

end

theorem mapM_pairs {α β : Type} {f : α → Replay β} {items : List α} {results : List (α × β)}
    (computed : items.mapM (fun item => (item, ·) <$> f item) = .ok results) :
    results.map (·.1) = items ∧ ∀ entry ∈ results, f entry.1 = .ok entry.2 := by
  induction items generalizing results with
  | nil => cases computed; exact ⟨rfl, nofun⟩
  | cons item rest ih =>
    simp only [List.mapM_cons, bind_eq_ok, pure_eq_ok, map_eq_ok] at computed
    obtain ⟨_, ⟨result, found, rfl⟩, others, later, rfl⟩ := computed
    exact ⟨congrArg (item :: ·) (ih later).1, List.forall_mem_cons.mpr ⟨found, (ih later).2⟩⟩

/-- If the enumeration finds no way, the members' values add up to more than its limit in every scene. -/
theorem Question.settles_complete {most : Nat} (computed : question.settles net members most = .ok false)
    (distinct : (members.map (·.id)).Nodup) (part : carried ⊆ demands)
    (step : question.step = inst.commonAlignment demands)
    (answers : scene.Answers) (unprotected : scene.Unprotected members)
    (values : ∀ demand ∈ members, scene.Values demand (value demand))
    (floors : ∀ demand ∈ members, question.floors demand ≤ value demand) : most < sumOver members value := by
  refine Nat.lt_of_not_le fun affordable => ?_
  simp only [Question.settles, bind_eq_ok, withinLimits_eq_ok] at computed
  obtain ⟨_, -, case, listed, closed⟩ := computed
  obtain ⟨same, listed⟩ := mapM_pairs listed
  have each (demand : Demand) : ∃ (choice : Choice) (truly : Nat → Spot → Prop), demand ∈ members →
      choice.StandsFor scene demand (value demand) truly ∧ ∀ entry ∈ case, entry.1 = demand → choice ∈ entry.2 := by
    by_cases member : demand ∈ members
    case neg => exact ⟨{ value := 0 }, fun _ _ => False, (absurd · member)⟩
    obtain ⟨entry, among, rfl⟩ := List.mem_map.mp (same ▸ member)
    obtain ⟨choice, offered, truly, stands⟩ := Question.choices_complete answers (listed entry among) (values _ member)
      (by have := add_sumOver_le member floors; omega)
    exact ⟨choice, truly, fun _ => ⟨stands, fun other also equal =>
      Except.ok.inj ((listed entry among).symm.trans (equal ▸ listed other also)) ▸ offered⟩⟩
  obtain ⟨truth, each⟩ := Classical.skolem.mp each
  obtain ⟨truly, each⟩ := Classical.skolem.mp each
  have stands (demand) (member : demand ∈ members) := (each demand member).1
  refine Tests.Allow.passable (tests := question.tests inst members most) (members := members) (truth := truth)
    ⟨fun _ real ration among => ?_, Question.partings_allow distinct stands, fun _ =>
      Question.fit_allows distinct stands unprotected⟩
    ⟨_, .head _, same, fun entry among => (each _ (same ▸ List.mem_map_of_mem among)).2 entry among rfl⟩ closed
  rcases List.mem_cons.mp among with rfl | among
  · exact Nat.le_trans (sumOver_le fun _ member => (stands _ member).value) affordable
  obtain ⟨rivals, tested, rationed⟩ := List.mem_flatMap.mp among
  obtain ⟨room, known, rfl⟩ := List.mem_map.mp rationed
  cases top : question.top with
  | none => simp [top] at known
  | some most =>
    rw [top] at known
    exact Question.rooms_allow distinct stands part step (answers.within _ top) unprotected real tested known

/-! ## The certificates -/

theorem listedDemands_ok {ids : List Name} (computed : listedDemands demands ids = .ok members) :
    members ⊆ demands ∧ members.map (·.id) = ids ∧ ids.Nodup := by
  simp only [listedDemands, bind_eq_ok, require_eq_ok, pure_eq_ok] at computed
  obtain ⟨_, -, _, same, _, distinct, rfl⟩ := computed
  refine ⟨fun demand among => ?_, same, distinct⟩
  obtain ⟨_, -, found⟩ := List.mem_filterMap.mp among
  have := List.mem_of_head? found
  rw [getD_groupBy] at this
  exact (List.mem_filter.mp this).1

/-- Every scene at that instant which keeps to the ceiling and the bands reaches the bound. -/
theorem Network.enumeration_forces {ids : List Name} {refuted : Option Int} {time : Time} {proved : Proved}
    (computed : net.enumeration demands ids refuted time = .ok proved) (scene : Scene inst demands time) {span : Nat}
    (within : scene.Within span) (capped : ∀ ceiling ∈ inst.ceiling, scene.Within ceiling)
    (keeps : scene.Keeps (inst.bands.map (·.stop))) : ∃ bound ∈ proved, bound ≤ span := by
  simp only [Network.enumeration, bind_eq_ok, require_eq_ok, pure_eq_ok, Bool.not_eq_true'] at computed
  obtain ⟨members, listed, _, closed, _, rfl, rfl⟩ := computed
  obtain ⟨known, rfl, distinct⟩ := listedDemands_ok listed
  refine Classical.byContradiction fun short => ?_
  have := Question.settles_complete (scene := scene) (value := fun _ => 0) closed distinct (List.Subset.refl _) rfl
    ⟨fun top given => ?_, keeps⟩ (fun _ _ _ _ _ _ _ _ member blocked => absurd (known member) blocked)
    (fun _ member => ⟨fun _ => ?_, (absurd (known member) ·)⟩) fun _ _ => Nat.le_refl _
  · simp at this
  · rcases List.mem_append.mp (List.min?_mem given) with among | among
    · obtain ⟨most, rfl, rfl⟩ := Option.map_eq_some_iff.mp (Option.mem_toList.mp among)
      have : ¬most + 1 ≤ span := fun reached => short ⟨_, rfl, reached⟩
      exact fun demand member stretch own => by have := within demand member stretch own; omega
    · exact capped _ (Option.mem_toList.mp among)
  · simp [Tariff.value, Tariff.ofMode, Tariff.ofHop, show (0 : Rat).floor = 0 from rfl]

/-- The members' values add up to the subtotal. A member's value may be anything from the tariff of its stretches
up, or from its loss up if the scene leaves it out. -/
theorem Network.subtotal_le {tariff : Tariff} {floors value : Demand → Nat} {losses : Demand → Option Nat} {time : Time}
    {atLeast : Nat} {done : Unit} (computed : net.subtotal tariff floors losses demands members time atLeast = .ok done)
    (distinct : (members.map (·.id)).Nodup) (scene : Scene inst carried time) (part : carried ⊆ demands)
    (capped : ∀ ceiling ∈ inst.ceiling, scene.Within ceiling) (keeps : scene.Keeps (inst.bands.map (·.stop)))
    (unprotected : scene.Unprotected members)
    (served : ∀ demand ∈ members, demand ∈ carried →
      sumOver (scene.stretches demand) (tariff.value inst demand ·.segment) ≤ value demand)
    (blocked : ∀ demand ∈ members, demand ∉ carried → ∃ loss ∈ losses demand, loss ≤ value demand)
    (above : ∀ demand ∈ members, floors demand ≤ value demand) : atLeast ≤ sumOver members value := by
  by_cases trivial : atLeast = 0
  · omega
  simp only [Network.subtotal, trivial, if_false, bind_eq_ok, require_eq_ok, Bool.not_eq_true'] at computed
  obtain ⟨_, closed, rfl⟩ := computed
  have := Question.settles_complete (scene := scene) closed distinct part rfl ⟨capped, keeps⟩ unprotected
    (fun demand member => ⟨served demand member, blocked demand member⟩) above
  omega

import Spec.Plan
import Checker.Periods
import Checker.Tables

/-! The parts of the definition that concern one or two lightpaths are run just as they are written. -/

instance (priority := high) {α : Type} (items : List α) : Decidable (items = []) :=
  decidable_of_iff items.isEmpty List.isEmpty_iff

instance decideWalk : ∀ source path target, Decidable (Walk source path target)
  | _, [], _ => inferInstanceAs (Decidable (_ = _))
  | source, hop :: rest, target =>
    if joins : hop.tail = source then
      have := decideWalk hop.head rest target
      decidable_of_iff (Walk hop.head rest target) (by simp [Walk, joins])
    else isFalse (joins ·.1)

instance decideFollows : ∀ path steps, Decidable (Follows path steps)
  | [], [] => isTrue trivial
  | [], _ :: _ | _ :: _, [] => isFalse id
  | hop :: path, step :: steps =>
    if fits : hop.Fits step then
      have := decideFollows path steps
      decidable_of_iff (Follows path steps) ⟨(⟨fits, ·⟩), (·.2)⟩
    else isFalse (fits ·.1)

instance (demand path demand' path') (separation : Separation) :
    Decidable (separation.Holds demand path demand' path') := by
  cases separation <;> unfold Separation.Holds <;> infer_instance

instance (size : Size) : Decidable size.Positive := by
  cases size <;> unfold Size.Positive <;> infer_instance

instance (route : Route) (demand : Demand) : Decidable (route.IsPathOf demand) := by
  unfold Route.IsPathOf; infer_instance

instance (slots : List Int) : Decidable (Contiguous slots) := by unfold Contiguous; infer_instance

instance (p : Placement) (inst : Instance) (rule : LightpathRule) : Decidable (p.Obeys inst rule) := by
  cases rule <;> unfold Placement.Obeys <;> infer_instance

theorem overlap_iff {p q : Placement} : Overlap p q ↔ max p.start q.start < min p.stop q.stop := by
  refine ⟨fun ⟨_, _⟩ => ?_, fun _ => ⟨max p.start q.start, ?_⟩⟩ <;> grind [Placement.Holds]

instance (p q : Placement) : Decidable (Overlap p q) := decidable_of_iff' _ overlap_iff

instance (own own' separation) : Decidable (KeptApart own own' separation) := by
  unfold KeptApart; infer_instance

set_option synthInstance.maxSize 512 in
instance (placementsOf p q time) : Decidable (MayShare placementsOf p q time) := by
  unfold MayShare; infer_instance

/-- The periods on which it depends whether two lightpaths compete at an instant. -/
def periodsAtStake (placementsOf : Name → List Placement) (p q : Placement) : List Period :=
  let working := (p.demand.protects.toList ++ q.demand.protects.toList).flatMap placementsOf
  p.period :: q.period :: working.map (·.period)

theorem unshared_iff {placementsOf : Name → List Placement} {p q : Placement} :
    (∃ time, p.period.Contains time ∧ q.period.Contains time ∧ ¬MayShare placementsOf p q time) ↔
      p.period.Meets q.period ∧ ∃ time ∈ changes (periodsAtStake placementsOf p q),
        p.period.Contains time ∧ q.period.Contains time ∧ ¬MayShare placementsOf p q time := by
  refine ⟨fun ⟨time, mine, theirs, unshared⟩ => ⟨⟨time, mine, theirs⟩, ?_⟩, fun ⟨_, time, _, found⟩ => ⟨time, found⟩⟩
  obtain ⟨change, member, alike⟩ := last_change (periodsAtStake placementsOf p q) time
  have same (id) (working : id ∈ p.demand.protects ∨ id ∈ q.demand.protects) :
      inUse (placementsOf id) change = inUse (placementsOf id) time := by
    have atStake (w) (own : w ∈ placementsOf id) : w.period ∈ periodsAtStake placementsOf p q :=
      .tail _ (.tail _ (List.mem_map_of_mem (List.mem_flatMap.mpr ⟨id, by simpa using working, own⟩)))
    unfold inUse
    rw [List.filter_congr fun w own => decide_eq_decide.mpr (alike w.period (atStake w own))]
  refine ⟨change, member, (alike _ (.head _)).mpr mine, (alike _ (.tail _ (.head _))).mpr theirs, ?_⟩
  rintro ⟨shared, shared', id, working, id', working', apart⟩
  rw [same id (.inl working), same id' (.inr working')] at apart
  exact unshared ⟨shared, shared', id, working, id', working', apart⟩

instance (inst placementsOf p q) : Decidable (Compete inst placementsOf p q) :=
  decidable_of_iff' _ (by unfold Compete; rw [unshared_iff, and_comm, and_comm (a := ∃ _ ∈ _, _), and_assoc])

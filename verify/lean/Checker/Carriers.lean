import Checker.Decide

/-! Deciding whether lightpaths serve a demand. A simple path leaves each node once, so lightpaths join in one order
at most, and it is enough to try that one. -/

/-! ## Joining -/

/-- Takes out the first item that passes a test. -/
def pickOut {α : Type} (test : α → Bool) : List α → Option (α × List α)
  | [] => none
  | item :: rest =>
    if test item then some (item, rest) else (pickOut test rest).map fun (found, others) => (found, item :: others)

theorem pickOut_some {α : Type} {test : α → Bool} {items others : List α} {found : α}
    (picked : pickOut test items = some (found, others)) : test found ∧ items.Perm (found :: others) := by
  induction items generalizing others with
  | nil => cases picked
  | cons item rest ih =>
    rw [pickOut] at picked
    split at picked
    · cases picked; exact ⟨‹_›, .refl _⟩
    · obtain ⟨⟨_, _⟩, later, ⟨⟩⟩ := Option.map_eq_some_iff.mp picked
      exact (ih later).imp_right fun same => (same.cons item).trans (.swap ..)

theorem pickOut_none {α : Type} {test : α → Bool} {items : List α} (none : pickOut test items = none) :
    ∀ item ∈ items, ¬test item := by
  induction items <;> grind [pickOut, Option.map_eq_none_iff]

def Path.startsAt (path : Path) (node : Name) : Bool := path.head?.any (·.tail = node)

/-- The lightpaths in the order in which they follow one another from a node, and then those that do not. -/
def inOrderFrom : (fuel : Nat) → Name → List Placement → List Placement
  | 0, _, rest => rest
  | fuel + 1, node, rest =>
    match pickOut (·.path.startsAt node) rest with
    | some (p, others) => p :: inOrderFrom fuel ((p.path.getLast?.map (·.head)).getD node) others
    | none => rest

theorem inOrderFrom_perm (fuel : Nat) (node : Name) (rest : List Placement) :
    (inOrderFrom fuel node rest).Perm rest := by
  fun_induction inOrderFrom fuel node rest with
  | case2 _ _ _ _ _ picked ih => exact (ih.cons _).trans (pickOut_some picked).2.symm
  | _ => exact .refl _

theorem walk_append {source target : Name} {path more : Path} : Walk source (path ++ more) target ↔
    Walk source path ((path.getLast?.map (·.head)).getD source) ∧
      Walk ((path.getLast?.map (·.head)).getD source) more target := by
  induction path generalizing source with
  | nil => simp [Walk]
  | cons hop rest ih => cases last : rest.getLast? <;> simp [Walk, ih, List.getLast?_cons, last, and_assoc]

theorem Walk.tail_mem {source target : Name} {path : Path} {hop : Hop} (walk : Walk source path target)
    (member : hop ∈ path) : hop.tail ∈ source :: path.map (·.head) := by
  induction path generalizing source <;> grind [Walk]

/-- A simple path never comes back to its source. -/
theorem Walk.leaves_once {source target : Name} {first hop : Hop} {rest : Path}
    (walk : Walk source (first :: rest) target) (simple : (source :: (first :: rest).map (·.head)).Nodup)
    (later : hop ∈ rest) : hop.tail ≠ source :=
  fun same => (List.nodup_cons.mp simple).1 (same ▸ walk.2.tail_mem later)

/-- Of the lightpaths of a simple path, the one that starts at its source comes first. -/
theorem comes_first {source target : Name} {before after : List Placement} {p : Placement}
    (walk : Walk source ((before ++ p :: after).flatMap (·.path)) target)
    (simple : (source :: ((before ++ p :: after).flatMap (·.path)).map (·.head)).Nodup)
    (starts : p.path.startsAt source) : before.flatMap (·.path) = [] := by
  obtain ⟨hop, head, tail⟩ := (Option.any_eq_true ..).mp starts
  rw [List.flatMap_append] at walk simple
  cases earlier : before.flatMap (·.path) with
  | nil => rfl
  | cons first rest =>
    rw [earlier] at walk simple
    exact absurd (of_decide_eq_true tail) (Walk.leaves_once walk simple
      (List.mem_append_right _ (List.mem_flatMap.mpr ⟨p, .head _, List.mem_of_head? head⟩)))

theorem some_starts {source target : Name} {chain : List Placement} (walk : Walk source (chain.flatMap (·.path)) target)
    (none : ∀ p ∈ chain, ¬p.path.startsAt source) : ∀ p ∈ chain, p.path = [] := by
  induction chain with
  | nil => simp
  | cons p rest ih =>
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp none
    rw [List.flatMap_cons] at walk
    cases path : p.path with
    | nil => exact List.forall_mem_cons.mpr ⟨path, ih (by simpa [path] using walk) later⟩
    | cons hop _ => rw [path] at walk; simp [Path.startsAt, path, walk.1] at here

theorem inOrderFrom_complete {fuel : Nat} {source target : Name} {chain rest : List Placement} (same : chain.Perm rest)
    (enough : rest.length ≤ fuel) (walk : Walk source (chain.flatMap (·.path)) target)
    (simple : (source :: (chain.flatMap (·.path)).map (·.head)).Nodup) :
    (inOrderFrom fuel source rest).flatMap (·.path) = chain.flatMap (·.path) := by
  fun_induction inOrderFrom fuel source rest generalizing chain with
  | case1 => simp_all
  | case2 fuel node rest p others picked ih =>
    obtain ⟨starts, split⟩ := pickOut_some picked
    obtain ⟨before, after, rfl⟩ := List.append_of_mem ((same.trans split).mem_iff.mpr (.head _))
    have whole : (before ++ p :: after).flatMap (·.path) = p.path ++ (before ++ after).flatMap (·.path) := by
      simp only [List.flatMap_append, comes_first walk simple starts, List.flatMap_cons, List.nil_append]
    rw [whole] at walk simple ⊢
    rw [List.flatMap_cons, ih (List.perm_middle.symm.trans (same.trans split)).cons_inv
      (by have := split.length_eq; simp at this; omega) (walk_append.mp walk).2]
    rw [List.map_append, ← List.cons_append] at simple
    refine List.Sublist.nodup (List.Sublist.append (l₁ := [_]) (List.singleton_sublist.mpr ?_) (.refl _)) simple
    cases last : p.path.getLast? with
    | none => exact .head _
    | some hop => exact .tail _ (List.mem_map.mpr ⟨hop, List.mem_of_getLast? last, rfl⟩)
  | case3 fuel node rest none =>
    have empty := some_starts walk fun p member => pickOut_none none p (same.mem_iff.mp member)
    rw [List.flatMap_eq_nil_iff.mpr empty, List.flatMap_eq_nil_iff]
    exact fun p member => empty p (same.mem_iff.mpr member)

/-- The path that the lightpaths join into, if there is one. -/
def Demand.joined (demand : Demand) (carrier : List Placement) : Option Path :=
  let path := (inOrderFrom carrier.length demand.source carrier).flatMap (·.path)
  if Walk demand.source path demand.target ∧ (demand.source :: path.map (·.head)).Nodup then some path else none

theorem Demand.joins_iff {demand : Demand} {carrier : List Placement} {path : Path} :
    demand.Joins carrier path ↔ path ∈ demand.joined carrier := by
  simp only [Demand.joined, Option.mem_def, Option.ite_none_right_eq_some, Option.some.injEq]
  constructor
  · rintro ⟨⟨chain, same, rfl⟩, walk, simple⟩
    rw [inOrderFrom_complete same (Nat.le_refl _) walk simple]
    exact ⟨⟨walk, simple⟩, rfl⟩
  · rintro ⟨proper, rfl⟩
    exact ⟨⟨_, inOrderFrom_perm .., rfl⟩, proper⟩

instance (demand : Demand) (carrier : List Placement) : Decidable (∃ path, demand.Joins carrier path) :=
  decidable_of_iff (demand.joined carrier).isSome (by simp [Demand.joins_iff, Option.isSome_iff_exists])

instance (demand : Demand) (carrier : List Placement) (claim : Path → Prop) [DecidablePred claim] :
    Decidable (∀ path, demand.Joins carrier path → claim path) :=
  decidable_of_iff (∀ path ∈ demand.joined carrier, claim path) (by simp only [Demand.joins_iff])

instance (inst : Instance) (demand : Demand) (together : List Placement) : DecidablePred (inst.Serves demand together)
  | .via => if none : demand.via = [] then isTrue (by simp [Instance.Serves, none])
    else by unfold Instance.Serves; infer_instance
  | .someLightpath | .joined | .listed | .maxKm | .rate | .oneCarrier => by unfold Instance.Serves; infer_instance

/-! ## The sets that must serve -/

/-- Every set of `Demand.Together`, some perhaps twice. -/
def Demand.servingSets (demand : Demand) (own : List Placement) : List (List Placement) :=
  let periods := (own.map (·.period)).eraseDups
  let instants := (changes (demand.lifetime :: periods)).eraseDups.filter (demand.lifetime.Contains ·)
  (instants.map fun time => own.filter (·.period.Contains time)) ++
    (periods.filter (·.IsEmpty)).map fun period => own.filter (·.period = period)

theorem Demand.mem_servingSets {demand : Demand} {own together : List Placement} :
    together ∈ demand.servingSets own ↔ demand.Together own together := by
  simp only [servingSets, Together, List.mem_append, List.mem_map, List.mem_filter, List.mem_eraseDups,
    decide_eq_true_eq]
  refine or_congr ⟨fun ⟨time, ⟨_, alive⟩, same⟩ => ⟨time, alive, same.symm⟩, ?_⟩
    ⟨fun ⟨_, ⟨⟨p, member, period⟩, empty⟩, same⟩ => ⟨p, member, period ▸ empty, period ▸ same.symm⟩,
      fun ⟨p, member, empty, same⟩ => ⟨_, ⟨⟨p, member, rfl⟩, empty⟩, same.symm⟩⟩
  rintro ⟨time, alive, rfl⟩
  obtain ⟨change, member, alike⟩ := last_change (demand.lifetime :: (own.map (·.period)).eraseDups) time
  exact ⟨change, ⟨member, (alike _ (.head _)).mpr alive⟩, List.filter_congr fun p member =>
    decide_eq_decide.mpr (alike _ (.tail _ (List.mem_eraseDups.mpr (List.mem_map_of_mem member))))⟩

instance (demand : Demand) (own : List Placement) (claim : List Placement → Prop) [DecidablePred claim] :
    Decidable (∀ together, demand.Together own together → claim together) :=
  decidable_of_iff (∀ together ∈ demand.servingSets own, claim together) (by simp only [Demand.mem_servingSets])

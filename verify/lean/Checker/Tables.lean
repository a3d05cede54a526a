import Std.Data.HashMap
import Std.Data.HashSet

/-! Hash tables that stand in for searching a list, each with the lemma that says so. -/

open Std

variable {α β κ : Type} [BEq κ] [Hashable κ]

/-- For each key, the items that have it, in their order. An item may have several keys. -/
@[specialize] def groupByAll (keys : α → List κ) (items : List α) : HashMap κ (List α) :=
  items.reverse.foldl (init := ∅) fun table item =>
    (keys item).foldl (fun table key => table.alter key fun group => item :: group.getD []) table

@[inline] def groupBy (key : α → κ) (items : List α) : HashMap κ (List α) :=
  groupByAll (fun item => [key item]) items

theorem getD_groupByAll [LawfulBEq κ] (keys : α → List κ) (distinct : ∀ item, (keys item).Nodup)
    (items : List α) (key : κ) : (groupByAll keys items).getD key [] = items.filter (key ∈ keys ·) := by
  have add (item : α) (own : List κ) (distinct : own.Nodup) (table : HashMap κ (List α)) :
      (own.foldl (fun table key => table.alter key fun group => item :: group.getD []) table).getD key [] =
        if key ∈ own then item :: table.getD key [] else table.getD key [] := by
    induction own generalizing table with
    | nil => simp
    | cons first rest ih =>
      rw [List.foldl_cons, ih (List.nodup_cons.mp distinct).2, HashMap.getD_alter]
      grind [HashMap.getD_eq_getD_getElem?]
  rw [groupByAll, List.foldl_reverse]
  induction items with
  | nil => simp
  | cons item rest ih => rw [List.foldr_cons, add _ _ (distinct item), ih]; grind

@[simp] theorem getD_groupBy [LawfulBEq κ] [DecidableEq κ] (key : α → κ) (items : List α) (wanted : κ) :
    (groupBy key items).getD wanted [] = items.filter (key · = wanted) := by
  rw [groupBy, getD_groupByAll _ (by simp)]
  simp [eq_comm]

theorem getD_mem_toList [LawfulBEq κ] {table : HashMap κ (List α)} {key : κ} {item : α}
    (member : item ∈ table.getD key []) : (key, table.getD key []) ∈ table.toList := by
  rw [HashMap.mem_toList_iff_getElem?_eq_some]
  rw [HashMap.getD_eq_getD_getElem?] at *
  cases found : table[key]? <;> simp_all

/-- A function with some of its values worked out beforehand. -/
structure Cache (f : κ → β) where
  table : HashMap κ β
  right : ∀ [LawfulBEq κ] (key : κ) value, table[key]? = some value → value = f key

@[specialize] def Cache.of (f : κ → β) (keys : List κ) : Cache f :=
  keys.foldl (init := ⟨∅, by simp⟩) fun cache key =>
    if cache.table.contains key then cache
    else ⟨cache.table.insert key (f key), fun other value found => by
      have := cache.right other value
      grind⟩

@[inline] def Cache.get {f : κ → β} (cache : Cache f) (key : κ) : β :=
  match cache.table[key]? with
  | some value => value
  | none => f key

@[simp] theorem Cache.get_eq [LawfulBEq κ] {f : κ → β} (cache : Cache f) (key : κ) : cache.get key = f key := by
  have := cache.right key
  grind [Cache.get]

@[specialize] def allFresh (seen : HashSet κ) : List κ → Bool
  | [] => true
  | item :: rest => !seen.contains item && allFresh (seen.insert item) rest

theorem allFresh_iff [LawfulBEq κ] (seen : HashSet κ) (items : List κ) :
    allFresh seen items ↔ items.Nodup ∧ ∀ item ∈ items, item ∉ seen := by
  induction items generalizing seen <;> grind [allFresh]

@[specialize] def allDiffer : List κ → Bool
  | [] => true
  | item :: rest => rest.all (item != ·) && allDiffer rest

omit [Hashable κ] in
theorem allDiffer_iff [LawfulBEq κ] (items : List κ) : allDiffer items ↔ items.Nodup := by
  induction items <;> grind [allDiffer]

/-- Short lists are compared pair by pair, and long ones through a table. -/
@[inline] instance (priority := high) quickNodup [LawfulBEq κ] (items : List κ) :
    Decidable items.Nodup :=
  if items.length ≤ 16 then decidable_of_iff _ (allDiffer_iff items)
  else decidable_of_iff (allFresh ∅ items) (by simp [allFresh_iff])

/-- The items, each once. -/
@[inline] def distinct [LawfulBEq κ] (items : List κ) : List κ :=
  if items.Nodup then items else (HashSet.ofList items).toList

@[simp] theorem mem_distinct [LawfulBEq κ] {items : List κ} {item : κ} :
    item ∈ distinct items ↔ item ∈ items := by
  unfold distinct; split <;> simp

theorem nodup_distinct [LawfulBEq κ] (items : List κ) : (distinct items).Nodup := by
  unfold distinct; split
  · assumption
  · exact HashSet.distinct_toList.imp (by simp)

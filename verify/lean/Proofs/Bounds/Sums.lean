import Checker.Bounds.Certificate

/-! Arithmetic that all the bounds share. `intervals_fit` is the counting argument behind each of them. -/

variable {α β : Type}

/-! ## Replays -/

@[simp] theorem bind_eq_ok {first : Replay α} {next : α → Replay β} {result : β} :
    first >>= next = .ok result ↔ ∃ value, first = .ok value ∧ next value = .ok result := by
  cases first <;> simp [bind, Except.bind]

@[simp] theorem pure_eq_ok {value result : α} : (pure value : Replay α) = .ok result ↔ value = result := by
  simp [pure, Except.pure]

@[simp] theorem map_eq_ok {first : Replay α} {f : α → β} {result : β} :
    f <$> first = .ok result ↔ ∃ value, first = .ok value ∧ f value = result := by
  cases first <;> simp [Functor.map, Except.map]

@[simp] theorem require_eq_ok {property : Prop} [Decidable property] {why : String} {done : Unit} :
    require property why = .ok done ↔ property := by
  simp [require]

@[simp] theorem requireAffordable_eq_ok {affordable : Bool} {done : Unit} :
    requireAffordable affordable = .ok done ↔ affordable := by
  simp [requireAffordable]

@[simp] theorem withinLimits_eq_ok {found : Option α} {result : α} :
    withinLimits found = .ok result ↔ found = some result := by
  cases found <;> simp [withinLimits]

theorem of_mapM {f : α → Replay β} {items : List α} {results : List β} (computed : items.mapM f = .ok results)
    {result : β} (member : result ∈ results) : ∃ item, f item = .ok result := by
  induction items generalizing results with
  | nil => cases computed; cases member
  | cons item rest ih =>
    simp only [List.mapM_cons, bind_eq_ok, pure_eq_ok] at computed
    obtain ⟨first, found, others, later, rfl⟩ := computed
    exact (List.mem_cons.mp member).elim (⟨item, · ▸ found⟩) (ih later)

theorem mapM_ok {f : α → Replay β} {items : List α} {results : List β} (computed : items.mapM f = .ok results)
    {item : α} (member : item ∈ items) : ∃ result, f item = .ok result := by
  induction items generalizing results with
  | nil => cases member
  | cons first rest ih =>
    simp only [List.mapM_cons, bind_eq_ok] at computed
    obtain ⟨result, found, _, later, -⟩ := computed
    exact (List.mem_cons.mp member).elim (⟨result, · ▸ found⟩) (ih later)

/-! ## Sums -/

theorem sumOver_eq (items : List α) (f : α → Nat) : sumOver items f = (items.map f).sum := by
  rw [sumOver, List.sum_eq_foldl_nat, List.foldl_map]

@[simp] theorem sumOver_nil (f : α → Nat) : sumOver [] f = 0 := rfl

@[simp] theorem sumOver_cons (item : α) (rest : List α) (f : α → Nat) :
    sumOver (item :: rest) f = f item + sumOver rest f := by simp [sumOver_eq]

@[simp] theorem sumOver_append (items more : List α) (f : α → Nat) :
    sumOver (items ++ more) f = sumOver items f + sumOver more f := by simp [sumOver_eq]

@[simp] theorem sumOver_map (items : List α) (g : α → β) (f : β → Nat) :
    sumOver (items.map g) f = sumOver items fun item => f (g item) := by simp [sumOver_eq, Function.comp_def]

@[simp] theorem sumOver_const (items : List α) (n : Nat) : sumOver items (fun _ => n) = n * items.length := by
  induction items <;> simp_all [Nat.mul_add, Nat.add_comm]

theorem sumOver_flatMap (items : List α) (g : α → List β) (f : β → Nat) :
    sumOver (items.flatMap g) f = sumOver items fun item => sumOver (g item) f := by
  induction items <;> simp_all

theorem sumOver_filter (items : List α) (keep : α → Bool) (f : α → Nat) :
    sumOver (items.filter keep) f = sumOver items fun item => if keep item then f item else 0 := by
  induction items <;> grind [sumOver_cons, sumOver_nil]

theorem sumOver_le {items : List α} {f g : α → Nat} (each : ∀ item ∈ items, f item ≤ g item) :
    sumOver items f ≤ sumOver items g := by
  induction items <;> grind [sumOver_cons, sumOver_nil]

theorem sumOver_add (items : List α) (f g : α → Nat) :
    sumOver items (fun item => f item + g item) = sumOver items f + sumOver items g := by
  induction items <;> grind [sumOver_cons, sumOver_nil]

theorem sumOver_mul (items : List α) (n : Nat) (f : α → Nat) :
    sumOver items (fun item => n * f item) = n * sumOver items f := by
  induction items <;> grind [sumOver_cons, sumOver_nil]

theorem sumOver_comm (items : List α) (others : List β) (f : α → β → Nat) :
    sumOver items (fun item => sumOver others (f item)) = sumOver others fun other => sumOver items (f · other) := by
  induction items <;> simp_all [sumOver_add]

theorem le_sumOver {items : List α} {item : α} (f : α → Nat) (member : item ∈ items) : f item ≤ sumOver items f := by
  induction items <;> grind [sumOver_cons]

theorem dvd_sumOver {items : List α} {f : α → Nat} {n : Nat} (each : ∀ item ∈ items, n ∣ f item) :
    n ∣ sumOver items f := by
  induction items <;> simp_all [Nat.dvd_add]

theorem sumOver_indicator (items : List α) (test : α → Bool) :
    sumOver items (fun item => if test item then 1 else 0) = items.countP test := by
  induction items <;> grind [sumOver_cons, sumOver_nil]

/-- If the intervals that cover any one slot weigh at most `cap`, then their weighted lengths add up to at most
`cap` times the slots that they lie in. An interval that weighs nothing may lie anywhere. -/
theorem intervals_fit (items : List α) (weight start size : α → Nat) (cap low high : Nat)
    (inside : ∀ item ∈ items, weight item ≠ 0 → low ≤ start item ∧ start item + size item ≤ high)
    (load : ∀ slot, sumOver items (fun item =>
      if start item ≤ slot ∧ slot < start item + size item then weight item else 0) ≤ cap) :
    sumOver items (fun item => weight item * size item) ≤ cap * (high - low) := by
  let below (top : Nat) (item : α) := min (start item + size item) top - start item
  have upTo (n : Nat) : sumOver items (fun item => weight item * below (low + n) item) ≤ cap * n := by
    induction n with
    | zero =>
      refine Nat.le_trans (sumOver_le (g := fun _ => 0) fun item member => ?_) (by simp)
      have := inside item member
      simp only [Nat.le_zero, Nat.mul_eq_zero, below]
      omega
    | succ n ih =>
      refine Nat.le_trans ?_ (Nat.add_le_add ih (load (low + n)))
      rw [← sumOver_add]
      refine sumOver_le fun item _ => ?_
      split
      · exact Nat.mul_le_mul_left _ (show _ ≤ below (low + n) item + 1 by simp only [below]; omega)
      · exact Nat.mul_le_mul_left _ (by simp only [below]; omega)
  refine Nat.le_trans (sumOver_le fun item member => ?_) (upTo (high - low))
  by_cases weightless : weight item = 0
  · simp [weightless]
  · have := inside item member weightless
    exact Nat.mul_le_mul_left _ (by simp only [below]; omega)

/-! ## Extremes, divisors and rounding -/

theorem le_maxOf {numbers : List Nat} {n : Nat} (member : n ∈ numbers) : n ≤ maxOf numbers :=
  List.le_max?_getD_of_mem member

theorem maxOf_le {numbers : List Nat} {most : Nat} (each : ∀ n ∈ numbers, n ≤ most) : maxOf numbers ≤ most := by
  unfold maxOf
  cases found : numbers.max? with
  | none => simp
  | some n => exact each n (List.max?_mem found)

theorem maxOf_mem {numbers : List Nat} {n : Nat} (member : n ∈ numbers) : maxOf numbers ∈ numbers := by
  unfold maxOf
  cases found : numbers.max? with
  | none => simp_all
  | some n => exact List.max?_mem found

theorem least_le {numbers : List Nat} {n otherwise : Nat} (member : n ∈ numbers) :
    numbers.min?.getD otherwise ≤ n := List.min?_getD_le_of_mem member

theorem least_mem {numbers : List Nat} {otherwise : Nat} (some : numbers ≠ []) :
    numbers.min?.getD otherwise ∈ numbers := by
  cases found : numbers.min? with
  | none => simp_all
  | some n => exact List.min?_mem found

theorem gcdOf_dvd {numbers : List Nat} {n : Nat} (member : n ∈ numbers) : gcdOf numbers ∣ n := by
  have step (gcd n : Nat) : (if gcd = 1 then 1 else gcd.gcd n) = gcd.gcd n := by split <;> simp_all
  simp only [gcdOf, step]
  rw [← List.foldr_reverse]
  rw [← List.mem_reverse] at member
  generalize numbers.reverse = reversed at member
  induction member with
  | head => exact Nat.gcd_dvd_right ..
  | tail _ _ ih => exact Nat.dvd_trans (Nat.gcd_dvd_left ..) ih

theorem dvd_padded (slots step : Nat) : step ∣ padded slots step := Nat.dvd_mul_left ..

theorem le_padded (slots : Nat) {step : Nat} (positive : 0 < step) : slots ≤ padded slots step := by
  have := Nat.lt_div_mul_add (a := slots + step - 1) positive
  unfold padded; omega

theorem padded_lt (slots : Nat) {step : Nat} (positive : 0 < step) : padded slots step < slots + step := by
  have := Nat.div_mul_le_self (slots + step - 1) step
  unfold padded; omega

theorem padded_le {slots step multiple : Nat} (divides : step ∣ multiple) (enough : slots ≤ multiple) :
    padded slots step ≤ multiple := by
  rcases Nat.eq_zero_or_pos step with rfl | positive
  · simp [padded]
  · obtain ⟨times, rfl⟩ := divides
    have : (slots + step - 1) / step < times + 1 := Nat.div_lt_of_lt_mul (by rw [Nat.mul_add]; omega)
    exact Nat.mul_comm .. ▸ Nat.mul_le_mul_right _ (Nat.le_of_lt_succ this)

theorem padded_mono {slots more step : Nat} (less : slots ≤ more) : padded slots step ≤ padded more step :=
  Nat.mul_le_mul_right _ (Nat.div_le_div_right (by omega))

@[simp] theorem padded_one (slots : Nat) : padded slots 1 = slots := by simp [padded]

theorem le_floor {slots step multiple : Nat} (divides : step ∣ multiple) (below : multiple ≤ slots) :
    multiple ≤ slots / step * step :=
  Nat.div_mul_cancel divides ▸ Nat.mul_le_mul_right _ (Nat.div_le_div_right below)

/-! ## Lists -/

theorem only_eq_some {items : List α} {item : α} : only items = some item ↔ items = [item] := by
  unfold only; split <;> simp_all

theorem eq_of_key_eq {items : List α} {key : α → β} (distinct : (items.map key).Nodup) {a b : α}
    (first : a ∈ items) (second : b ∈ items) (same : key a = key b) : a = b := by
  induction items <;> grind

theorem List.Pairwise.either {items : List α} {fine : α → α → Prop} (pairs : items.Pairwise fine) {a b : α}
    (first : a ∈ items) (second : b ∈ items) (different : a ≠ b) : fine a b ∨ fine b a := by
  induction pairs <;> grind

/-- There are only `count` different numbers below `count`. -/
theorem length_le_of_distinct {items : List α} {key : α → Nat} {count : Nat}
    (distinct : items.Pairwise (key · ≠ key ·)) (below : ∀ item ∈ items, key item < count) : items.length ≤ count := by
  have : (items.map key).Nodup := List.pairwise_map.mpr distinct
  simpa using this.length_le_of_subset (l₂ := List.range count) (by simpa [List.subset_def] using below)

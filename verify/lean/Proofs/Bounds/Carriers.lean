import Proofs.Bounds.Labels
import Checker.Bounds.Carriers

/-! A closed table of walkers bounds every carrier.

Follow the carrier hop by hop. After each, the table has a walker in the same stance with no more price and wear. That
walker may take the carrier's next hop, or be regenerated where the carrier is, and the table covers the result. -/

variable {terrain : Terrain} {walkers : List Walker} {walker : Walker}

def Walker.Among (walker : Walker) (walkers : List Walker) : Prop :=
  ∃ kept ∈ walkers, kept.stance = walker.stance ∧ kept.price ≤ walker.price ∧ kept.length ≤ walker.length ∧
    kept.noise ≤ walker.noise ∧ kept.total ≤ walker.total

theorem Terrain.closed_spec (closed : terrain.closed walkers) : (∀ first ∈ terrain.first, first.Among walkers) ∧
    ∀ kept ∈ walkers, ∀ next ∈ terrain.next kept, next.Among walkers := by
  simpa only [Terrain.closed, Walker.Among, Walker.atMost, getD_groupBy, Bool.and_eq_true, List.all_eq_true,
    List.any_eq_true, List.mem_filter, decide_eq_true_eq, and_assoc] using closed

theorem Terrain.allows_iff : terrain.allows walker ↔ (∀ most ∈ walker.stance.lane.reach, walker.length ≤ most) ∧
    (∀ most ∈ walker.stance.lane.noise, walker.noise ≤ most) ∧ ∀ most ∈ terrain.longest, walker.total ≤ most := by
  simp [Terrain.allows, Option.all_eq_true, and_assoc]

theorem Walker.Among.after (among : walker.Among walkers) (closed : terrain.closed walkers) {move : Move}
    (listed : move ∈ terrain.onward walker.stance.node) (allowed : terrain.allows (terrain.after walker move)) :
    (terrain.after walker move).Among walkers := by
  obtain ⟨kept, member, same, _, _, _, _⟩ := among
  have fits : terrain.allows (terrain.after kept move) := by
    simp only [Terrain.allows_iff, Terrain.after, same] at allowed ⊢
    exact ⟨fun _ given => by have := allowed.1 _ given; omega, fun _ given => by have := allowed.2.1 _ given; omega,
      fun _ given => by have := allowed.2.2 _ given; omega⟩
  obtain ⟨next, member, stance, price, length, noise, total⟩ := (terrain.closed_spec closed).2 kept member _
    (List.mem_append_left _ (List.mem_map_of_mem (List.mem_filter.mpr ⟨List.mem_map_of_mem (same ▸ listed), fits⟩)))
  simp only [Terrain.trimmed, Terrain.after, same] at stance price length noise total
  refine ⟨next, member, stance, ?_, ?_, ?_, ?_⟩ <;> simp only [Terrain.after]
  · omega
  · split at length <;> omega
  · split at noise <;> omega
  · split at total <;> omega

theorem Walker.Among.regenerated (among : walker.Among walkers) (closed : terrain.closed walkers)
    (site : terrain.isSite walker.stance.node) :
    ∀ next ∈ terrain.begun walker.stance.node walker.stance.ahead walker.price walker.total, next.Among walkers := by
  obtain ⟨kept, member, same, _, _, _, _⟩ := among
  refine List.forall_mem_map.mpr fun lane listed => ?_
  obtain ⟨next, member, stance, price, length, noise, total⟩ := (terrain.closed_spec closed).2 kept member _
    (List.mem_append_right _ (by rw [same, if_pos site]; exact List.mem_map_of_mem listed))
  exact ⟨next, member, stance, by dsimp only at price ⊢; omega, length, noise, Nat.le_trans total ‹_›⟩

/-- The terrain has a move for each of these hops, with the weights of these prices. -/
structure Terrain.Has (terrain : Terrain) (prices : Prices) (duplex : Bool) (move : Hop → Move) (path : Path) :
    Prop where
  turn : terrain.turn = prices.turn
  moves : ∀ hop, (move hop).hop = hop ∧ (move hop).weight = prices.hop duplex hop ∧
    ((move hop).entry = hop.entry duplex ∨ (move hop).entry = none)
  listed : ∀ hop ∈ path, move hop ∈ terrain.onward hop.tail

variable {prices : Prices} {duplex : Bool} {move : Hop → Move}

/-- Along one lightpath. -/
theorem Walker.Among.along {path : Path} {stop : Name} (among : walker.Among walkers) (closed : terrain.closed walkers)
    (has : terrain.Has prices duplex move path) (walk : Walk walker.stance.node path stop)
    (reaches : ∀ most ∈ walker.stance.lane.reach, walker.length + sumOver path (move · |>.length) ≤ most)
    (bears : ∀ most ∈ walker.stance.lane.noise, walker.noise + sumOver path (move · |>.noise) ≤ most)
    (short : ∀ most ∈ terrain.longest, walker.total + sumOver path (move · |>.length) ≤ most) :
    ∃ last : Walker, last.Among walkers ∧ last.stance.node = stop ∧
      last.stance.ahead = (path.flatMap (·.passed)).foldl pass walker.stance.ahead ∧
      last.total = walker.total + sumOver path (move · |>.length) ∧
      last.price ≤ walker.price + sumOver path (fun hop => walker.stance.lane.perHop + (move hop).price) +
        walker.stance.lane.size * prices.ofPath duplex walker.stance.entry path := by
  induction path generalizing walker with
  | nil => exact ⟨walker, among, walk, rfl, rfl, Nat.le_add_right ..⟩
  | cons hop rest ih =>
    obtain ⟨here, later⟩ := List.forall_mem_cons.mp has.listed
    obtain ⟨same, weight, entry⟩ := has.moves hop
    simp only [sumOver_cons, ← Nat.add_assoc] at reaches bears short
    have allowed : terrain.allows (terrain.after walker (move hop)) := Terrain.allows_iff.mpr
      ⟨fun _ given => Nat.le_of_add_right_le (reaches _ given), fun _ given => Nat.le_of_add_right_le (bears _ given),
        fun _ given => Nat.le_of_add_right_le (short _ given)⟩
    obtain ⟨last, among, arrived, ahead, total, price⟩ := ih (among.after closed (walk.1 ▸ here) allowed)
      ⟨has.turn, has.moves, later⟩ (by simpa only [Terrain.after, same] using walk.2) reaches bears short
    simp only [Terrain.after, same, weight, has.turn] at ahead total price
    refine ⟨last, among, arrived, by rw [ahead, List.flatMap_cons, List.foldl_append], by rw [sumOver_cons]; omega, ?_⟩
    have := Nat.mul_le_mul_left walker.stance.lane.size (prices.ofPath_forget (duplex := duplex) (path := rest) entry)
    rw [sumOver_cons, Prices.ofPath, Prices.ofHop, Nat.mul_add]
    omega

/-- A lightpath on this path can take the lane, and pays no more than `price`. -/
structure Lane.Serves (lane : Lane) (prices : Prices) (duplex : Bool) (move : Hop → Move) (path : Path) (price : Nat) :
    Prop where
  reaches : ∀ most ∈ lane.reach, sumOver path (move · |>.length) ≤ most
  bears : ∀ most ∈ lane.noise, sumOver path (move · |>.noise) ≤ most
  pays : lane.fixed + sumOver path (fun hop => lane.perHop + (move hop).price) +
    lane.size * prices.ofPath duplex none path ≤ price

/-- Along a chain of lightpaths, from a node at which the table covers a new lightpath in every mode. -/
theorem Terrain.along_chain {α : Type} (path : α → Path) (pays : α → Nat) (closed : terrain.closed walkers)
    {chain : List α} {node target : Name} {ahead : List Name} {price total : Nat} (some : chain ≠ [])
    (ready : ∀ first ∈ terrain.begun node ahead price total, first.Among walkers)
    (has : terrain.Has prices duplex move (chain.flatMap path)) (walk : Walk node (chain.flatMap path) target)
    (served : ∀ link ∈ chain, ∃ lane ∈ terrain.lanes, lane.Serves prices duplex move (path link) (pays link))
    (joints : ∀ link ∈ chain.tail, ∃ first ∈ (path link).head?, terrain.isSite first.tail)
    (short : ∀ most ∈ terrain.longest, total + sumOver (chain.flatMap path) (move · |>.length) ≤ most) :
    ∃ last : Walker, last.Among walkers ∧ last.stance.node = target ∧
      last.stance.ahead = ((chain.flatMap path).flatMap (·.passed)).foldl pass ahead ∧
      last.price ≤ price + sumOver chain pays := by
  induction chain generalizing node ahead price total with
  | nil => exact absurd rfl some
  | cons link rest ih =>
    obtain ⟨⟨lane, listed, serves⟩, served⟩ := List.forall_mem_cons.mp served
    rw [List.flatMap_cons] at has walk short ⊢
    obtain ⟨here, later⟩ := List.forall_mem_append.mp has.listed
    obtain ⟨walk, onward⟩ := walk_append.mp walk
    simp only [sumOver_append, ← Nat.add_assoc] at short
    obtain ⟨last, among, arrived, passed, travelled, paid⟩ := (ready _ (List.mem_map_of_mem listed)).along closed
      ⟨has.turn, has.moves, here⟩ walk (by simpa using serves.reaches) (by simpa using serves.bears)
      fun _ given => Nat.le_of_add_right_le (short _ given)
    have := serves.pays
    dsimp only at passed travelled paid
    rw [← arrived] at onward
    obtain _ | ⟨second, others⟩ := rest
    · exact ⟨last, among, onward, by simpa using passed, by rw [sumOver_cons]; omega⟩
    obtain ⟨first, head, site⟩ := joints second (.head _)
    obtain ⟨_, starts⟩ := List.head?_eq_some_iff.mp head
    have joined : first.tail = last.stance.node := by
      rw [List.flatMap_cons, starts] at onward
      exact onward.1
    obtain ⟨final, among, arrived, ahead, cheapest⟩ := ih nofun (among.regenerated closed (joined ▸ site))
      ⟨has.turn, has.moves, later⟩ onward served (fun _ member => joints _ (.tail _ member)) (travelled ▸ short)
    exact ⟨final, among, arrived, by rw [ahead, passed, List.flatMap_append, List.foldl_append],
      by rw [sumOver_cons]; omega⟩

theorem Terrain.arrivals_bounds {α : Type} (path : α → Path) (pays : α → Nat) {found : Std.HashMap Name (Option Nat)}
    (computed : terrain.arrivals = some found) {chain : List α} {target : Name} (some : chain ≠ [])
    (has : terrain.Has prices duplex move (chain.flatMap path)) (walk : Walk terrain.source (chain.flatMap path) target)
    (served : ∀ link ∈ chain, ∃ lane ∈ terrain.lanes, lane.Serves prices duplex move (path link) (pays link))
    (joints : ∀ link ∈ chain.tail, ∃ first ∈ (path link).head?, terrain.isSite first.tail)
    (short : ∀ most ∈ terrain.longest, sumOver (chain.flatMap path) (move · |>.length) ≤ most)
    (via : terrain.via.Sublist (terrain.source :: (chain.flatMap path).flatMap (·.passed))) :
    ∃ least ∈ found[target]?.join, least ≤ sumOver chain pays := by
  simp only [Terrain.arrivals, Option.ite_none_right_eq_some, Option.some.injEq] at computed
  obtain ⟨closed, rfl⟩ := computed
  obtain ⟨last, ⟨kept, member, same, cheaper, -⟩, arrived, ahead, cheapest⟩ := terrain.along_chain path pays closed some
    (terrain.closed_spec closed).1 has walk served joints (by simpa using short)
  have passed : last.stance.ahead = [] :=
    ahead ▸ List.sublist_nil.mp (passAll_sublist (by simpa using pass_sublist via))
  have listed : kept ∈ (groupBy (·.stance.node) (terrain.search.filter (·.stance.ahead = []))).getD target [] := by
    simp [member, same, arrived, passed]
  have priced := List.mem_map_of_mem (f := Walker.price) listed
  obtain ⟨least, smallest⟩ := Option.isSome_iff_exists.mp (List.isSome_min?_of_mem priced)
  refine ⟨least, ?_, by have := (List.min?_eq_some_iff.mp smallest).2 _ priced; omega⟩
  rw [Std.HashMap.getElem?_map, Std.HashMap.mem_toList_iff_getElem?_eq_some.mp (getD_mem_toList listed)]
  exact smallest

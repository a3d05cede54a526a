import Proofs.Bounds.Weighing
import Proofs.Bounds.Covers
import Checker.Bounds.Protection

/-! No route of a demand pays less, with its charges, than `Pricer.payment` says. -/

variable {inst : Instance} {net : Network inst} {prices : Prices} {demand : Demand}
  {path path' : Path} {charges : List Charge} {fault : Fault} {measure : Measure}

def Fault.hits (fault : Fault) (path : Path) : Bool := path.any fault.cuts

/-- What a path pays: each charge once, if its fault hits it. -/
def owed (charges : List Charge) (path : Path) : Nat :=
  sumOver charges fun charge => if charge.fault.hits path then charge.amount else 0

theorem Fault.hits_link {number : Nat} : (Fault.link number).hits path ↔ ∃ arc ∈ bothWays path,
    arc.number = number := by
  simp only [Fault.hits, Fault.cuts, bothWays, List.any_eq_true, List.mem_flatMap, Hop.mem_held, Bool.or_eq_true,
    Option.any_eq_true, decide_eq_true_eq]
  grind

theorem Fault.hits_risk {name : Name} : (Fault.risk name).hits path ↔ ∃ arc ∈ bothWays path, name ∈ arc.link.risks := by
  simp only [Fault.hits, Fault.cuts, bothWays, List.any_eq_true, List.mem_flatMap, Hop.mem_held, Bool.or_eq_true,
    Option.any_eq_true, decide_eq_true_eq]
  grind

/-- No one fault hits two disjoint paths. A fault of a link needs only that they share no link. -/
theorem Fault.not_both (hits : fault.hits path) (hits' : fault.hits path') (links : NoCommonLink path path')
    (risks : fault.isRisk → NoCommonRisk path path') : False := by
  cases fault with
  | link number =>
    obtain ⟨arc, taken, same⟩ := Fault.hits_link.mp hits
    obtain ⟨arc', taken', same'⟩ := Fault.hits_link.mp hits'
    exact links arc taken arc' taken' (same.trans same'.symm)
  | risk name =>
    obtain ⟨arc, taken, named⟩ := Fault.hits_risk.mp hits
    obtain ⟨arc', taken', named'⟩ := Fault.hits_risk.mp hits'
    exact risks rfl arc taken name named arc' taken' named'

theorem sumOver_le_of_one {α : Type} {items : List α} {test : α → Bool} (amount : Nat)
    (one : items.Pairwise fun a b => ¬(test a ∧ test b)) :
    sumOver items (fun item => if test item then amount else 0) ≤ if items.any test then amount else 0 := by
  induction one with
  | nil => simp
  | @cons item rest first _ ih =>
    rw [sumOver_cons, List.any_cons]
    cases passes : test item
    · simpa using ih
    · have : rest.any test = false := List.any_eq_false.mpr fun other member also => first other member ⟨passes, also⟩
      simp only [this, Bool.false_eq_true, if_false, Nat.le_zero] at ih
      simp [ih]

/-- A simple path takes a link once at most, so where no risk hits it, its tolls hop by hop are what it owes. -/
theorem tolls_le_owed (permits : inst.Permits demand path)
    (noRisk : ∀ charge ∈ charges, charge.fault.isRisk → ¬charge.fault.hits path) :
    sumOver path (tollOf charges) ≤ owed charges path := by
  unfold tollOf
  rw [sumOver_comm]
  refine sumOver_le fun charge listed => sumOver_le_of_one _ ?_
  have noRisk := noRisk charge listed
  generalize charge.fault = fault at noRisk
  cases fault with
  | risk name =>
    exact List.pairwise_of_forall_mem_list fun hop member _ _ both =>
      noRisk rfl (List.any_eq_true.mpr ⟨hop, member, both.1⟩)
  | link number =>
    refine (List.pairwise_flatMap.mp (permits.walk.held_nodup (duplex := true) permits.known permits.simple)).2.imp ?_
    intro hop hop' apart both
    have held {one : Hop} (cuts : (Fault.link number).cuts one) : number ∈ (one.held true).map (·.number) := by
      simpa [bothWays] using Fault.hits_link.mp (by simpa [Fault.hits] : (Fault.link number).hits [one])
    exact apart _ (held both.1) _ (held both.2) rfl

theorem Prices.ofPath_tolled {times : Nat} {duplex : Bool} {entry : Option Nat} :
    (prices.tolled times charges).ofPath duplex entry path = times * prices.ofPath duplex entry path + sumOver path
      (tollOf charges) := by
  induction path generalizing entry with
  | nil => simp [Prices.ofPath]
  | cons hop rest ih =>
    rw [Prices.ofPath, Prices.ofPath, ih, sumOver_cons]
    cases entry <;> simp [Prices.ofHop, Prices.tolled, Nat.mul_add] <;> omega

section

variable (wellFormed : inst.WellFormed) (moves : demand.source ≠ demand.target) (permits : inst.Permits demand path)
include wellFormed moves permits

theorem Network.tolledCost_bounds : AtMost (net.tolledCost prices measure demand charges)
    (measure.units (inst.widthOn demand path) * prices.ofPath demand.duplex none path +
      sumOver path (tollOf charges)) := by
  intro least computed
  simp only [Network.tolledCost, Option.mem_def, Option.ite_none_right_eq_some, Option.some.injEq, List.all_eq_true,
    List.forall_mem_map, Option.isSome_map] at computed
  obtain ⟨finished, rfl⟩ := computed
  have tried := mem_distinct.mpr (inst.widthOn_mem permits.inReach)
  obtain ⟨costs, found⟩ := Option.isSome_iff_exists.mp (finished _ tried)
  obtain ⟨cost, listed, lighter, shorter⟩ :=
    Pricer.costs_bounds _ wellFormed moves permits found
  rw [Prices.ofPath_tolled] at lighter
  have enough {numbers : List Nat} (among : cost.weight ∈ numbers) :=
    And.intro (List.isSome_min?_of_mem among) (Nat.le_trans (least_le (otherwise := 0) among) lighter)
  refine enough (List.mem_flatMap.mpr ⟨_, List.mem_map.mpr ⟨_, tried, rfl⟩, ?_⟩)
  rw [found]
  exact List.mem_map_of_mem (List.mem_filter.mpr ⟨listed, decide_eq_true ⟨Trip.reaches_mono shorter permits.reaches,
    fun adaptive => inst.formats_ne_nil shorter (permits.inReach adaptive), inst.need_mono shorter permits.inReach⟩⟩)

theorem Pricer.payment_bounds (pricer : Pricer net prices) : AtMost (pricer.payment measure demand charges)
    (measure.units (inst.widthOn demand path) * prices.ofPath demand.duplex none path + owed charges path) := by
  have cost (charges : List Charge) : AtMost
      (if charges = [] then pricer.least (fun width weight => measure.units width * weight) demand
        else net.tolledCost prices measure demand charges)
      (measure.units (inst.widthOn demand path) * prices.ofPath demand.duplex none path +
        sumOver path (tollOf charges)) := by
    split
    · exact (pricer.least_bounds measure.cost_mono wellFormed moves permits).mono
        (Nat.le_add_right ..)
    · exact net.tolledCost_bounds wellFormed moves permits
  unfold Pricer.payment
  dsimp only
  split
  · next none => exact (cost _).mono (Nat.add_le_add_left (tolls_le_owed permits (by simp_all)) _)
  next leastRisk least =>
  intro result computed
  simp only [Option.mem_def, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def,
    Option.some.injEq] at computed
  obtain ⟨hopByHop, found, onLinks, found', rfl⟩ := computed
  obtain ⟨routable, first⟩ := cost _ _ found
  obtain ⟨-, second⟩ := cost _ _ found'
  obtain ⟨value, rfl⟩ := Option.isSome_iff_exists.mp routable
  refine ⟨rfl, ?_⟩
  simp only [Option.map_some, Option.getD_some] at first ⊢
  by_cases noRisk : ∀ charge ∈ charges, charge.fault.isRisk → ¬charge.fault.hits path
  · have := tolls_le_owed permits noRisk
    omega
  · simp only [Classical.not_forall, Classical.not_not] at noRisk
    obtain ⟨charge, listed, isRisk, hits⟩ := noRisk
    have among : charge ∈ charges.filter (·.fault.isRisk) := List.mem_filter.mpr ⟨listed, isRisk⟩
    have : leastRisk ≤ charge.amount := (List.min?_eq_some_iff.mp least).2 _ (List.mem_map_of_mem among)
    have : charge.amount ≤ owed (charges.filter (·.fault.isRisk)) path :=
      Nat.le_trans (by simp [hits]) (le_sumOver _ among)
    have := tolls_le_owed (charges := charges.filter (!·.fault.isRisk)) permits (by simp +contextual)
    have : owed (charges.filter (·.fault.isRisk)) path +
        owed (charges.filter (!·.fault.isRisk)) path ≤ owed charges path := by
      simp only [owed, sumOver_filter, ← sumOver_add]
      exact sumOver_le fun charge _ => by cases charge.fault.isRisk <;> simp
    omega

end

theorem Fault.hits_perm (same : path.Perm path') : fault.hits path = fault.hits path' := same.any_eq

theorem Pricer.coverPayment_bounds (pricer : Pricer net prices) {carriers : List (List Segment)}
    (wellFormed : inst.WellFormed) (moves : demand.source ≠ demand.target) (cover : inst.Cover demand carriers) :
    AtMost (pricer.coverPayment measure demand charges)
      (inst.coverValue prices (fun width weight => measure.units width * weight) demand carriers +
        owed charges (joinedPath carriers.flatten)) := by
  unfold Pricer.coverPayment
  split
  · nofun
  · obtain ⟨path, rfl, permits⟩ := cover.undivided ‹_› moves
    simpa [Instance.coverValue, Instance.widthOf, joinedPath] using pricer.payment_bounds wellFormed moves permits

import Proofs.Bounds.Weighing
import Proofs.Bounds.Covers

/-! No demand of a scene pays less, with its charges, than `Network.charged` says. -/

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
theorem tolls_le_owed (once : (heldNumbers path true).Nodup)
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
    refine (List.pairwise_flatMap.mp once).2.imp ?_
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

theorem Pricer.tolled_bounds (pricer : Pricer net prices) : AtMost (pricer.tolled measure demand charges)
    (measure.units (inst.widthOn demand path) * prices.ofPath demand.duplex none path +
    sumOver path (tollOf charges)) := by
  unfold Pricer.tolled
  split
  · exact (pricer.least_bounds measure.cost_mono wellFormed moves permits).mono (Nat.le_add_right ..)
  · exact net.tolledCost_bounds wellFormed moves permits

end

theorem Fault.hits_mono (part : path ⊆ path') (hits : fault.hits path) : fault.hits path' :=
  List.any_eq_true.mpr ((List.any_eq_true.mp hits).imp fun _ => And.imp_left (part ·))

/-- `paths` are the simple paths of a demand's carriers, and `hops` has all their hops. `cost` need only know the most
that one of them pays in tolls, hop by hop. -/
theorem withRisks_bounds {cost : List Charge → Option (Option Nat)} {paths : List Path} {hops : Path} {base : Nat}
    (simple : ∀ path ∈ paths, (heldNumbers path true).Nodup ∧ path ⊆ hops)
    (bounds : ∀ charges most, (∀ path ∈ paths, sumOver path (tollOf charges) ≤ most) →
    AtMost (cost charges) (base + most)) :
    AtMost (withRisks cost charges) (base + owed charges hops) := by
  have riskless {charges : List Charge} (noRisk : ∀ charge ∈ charges, charge.fault.isRisk → ¬charge.fault.hits hops) :
      AtMost (cost charges) (base + owed charges hops) := bounds _ _ fun path listed => by
    obtain ⟨once, part⟩ := simple path listed
    refine Nat.le_trans
      (tolls_le_owed once fun charge member isRisk => mt (Fault.hits_mono part) (noRisk _ member isRisk))
      (sumOver_le fun charge _ => ?_)
    split
    · rw [if_pos (Fault.hits_mono part ‹_›)]; exact Nat.le_refl _
    · exact Nat.zero_le _
  unfold withRisks
  split
  · next none => exact riskless fun charge listed isRisk => by clear riskless bounds simple; simp_all
  next leastRisk least =>
  intro result computed
  simp only [Option.mem_def, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def,
    Option.some.injEq] at computed
  obtain ⟨hopByHop, found, onLinks, found', rfl⟩ := computed
  obtain ⟨value, rfl⟩ := Option.isSome_iff_exists.mp
    (bounds charges _ (fun _ => le_sumOver (sumOver · (tollOf charges))) _ found).1
  refine ⟨rfl, ?_⟩
  simp only [Option.map_some, Option.getD_some]
  by_cases noRisk : ∀ charge ∈ charges, charge.fault.isRisk → ¬charge.fault.hits hops
  · exact Nat.le_trans (Nat.min_le_left ..) (riskless noRisk _ found).2
  simp only [Classical.not_forall, Classical.not_not] at noRisk
  obtain ⟨charge, listed, isRisk, hits⟩ := noRisk
  have among : charge ∈ charges.filter (·.fault.isRisk) := List.mem_filter.mpr ⟨listed, isRisk⟩
  have : leastRisk ≤ charge.amount := (List.min?_eq_some_iff.mp least).2 _ (List.mem_map_of_mem among)
  have : charge.amount ≤ owed (charges.filter (·.fault.isRisk)) hops :=
    Nat.le_trans (by simp [hits]) (le_sumOver _ among)
  have := (riskless (charges := charges.filter (!·.fault.isRisk)) (by simp +contextual) _ found').2
  have : owed (charges.filter (·.fault.isRisk)) hops + owed (charges.filter (!·.fault.isRisk)) hops ≤
      owed charges hops := by
    simp only [owed, sumOver_filter, ← sumOver_add]
    exact sumOver_le fun charge _ => by cases charge.fault.isRisk <;> simp
  omega

theorem Tariff.value_free {segment : Segment} : Tariff.value {} inst demand segment = 0 := by
  have : (0 : Rat).floor = 0 := rfl
  simp [Tariff.value, Tariff.ofMode, Tariff.ofHop, this]

theorem Scene.charged_free {demands : List Demand} {time : Time} (scene : Scene inst demands time) :
    scene.charged {} demand = 0 := by
  simp [Scene.charged, Tariff.value_free]

theorem Network.charged_bounds {tariff : Tariff} {charges : Demand → List Charge} {all : List Demand}
    {asCovers : Demand → Bool} {priced : List (Demand × Option Nat)}
    (computed : net.charged prices measure tariff charges all asCovers = .ok priced) :
    ∃ least : Demand → Option Nat, priced = all.map (fun demand => (demand, least demand)) ∧
      ∀ {demands time} (scene : Scene inst demands time), ∀ demand ∈ demands, demand ∈ all →
        (least demand).isSome ∧ (least demand).getD 0 ≤
          scene.charged tariff demand + scene.pays measure prices demand +
            owed (charges demand) (scene.hops demand) := by
  simp only [Network.charged, bind_eq_ok, requireAffordable_eq_ok, pure_eq_ok, List.all_eq_true,
    List.forall_mem_map] at computed
  obtain ⟨_, finished, rfl⟩ := computed
  refine ⟨_, List.map_map .., fun scene demand member listed => ?_⟩
  obtain ⟨least, found⟩ := Option.isSome_iff_exists.mp (finished demand listed)
  obtain ⟨carriers, cover, same⟩ := scene.covered demand member
  have moves := (scene.proper _ member).1
  have pays : scene.charged tariff demand + scene.pays measure prices demand =
      sumOver carriers.flatten ((inst.fares prices measure tariff).pays inst demand) := by
    rw [sumOver_eq carriers.flatten, (same.map _).sum_nat, ← sumOver_eq, sumOver_map, Scene.charged, Scene.pays,
      ← sumOver_add, sumOver_eq, sumOver_eq]
    refine congrArg _ (List.map_congr_left fun stretch own => ?_)
    rw [(scene.laid _ member _ own).width, (scene.laid _ member _ own).duplex]
    rfl
  simp only [found, Option.join_some, pays]
  refine withRisks_bounds (paths := carriers.map joinedPath) (List.forall_mem_map.mpr fun segments listed => ?_)
    (fun charges most within => ?_) least found
  · have carrier := cover.each _ listed
    refine ⟨carrier.walk.held_nodup carrier.known carrier.simple, fun hop onPath => ?_⟩
    obtain ⟨segment, among, onPath⟩ := List.mem_flatMap.mp onPath
    obtain ⟨stretch, own, rfl⟩ := List.mem_map.mp (same.mem_iff.mp (List.mem_flatten.mpr ⟨_, listed, among⟩))
    exact scene.hops_eq _ member ▸ List.mem_flatMap.mpr ⟨stretch, own, onPath⟩
  split
  · next byRoute =>
    obtain ⟨path, rfl, permits⟩ := cover.undivided (by simp_all) moves
    refine (Pricer.tolled_bounds scene.wellFormed moves permits _).mono
      (Nat.add_le_add ?_ (within path (by simp [joinedPath])))
    simp [Fares.pays, Instance.fares, Instance.widthOf]
  · refine Coverer.least_bounds scene.wellFormed moves _ cover fun segments listed => ?_
    split
    · simp
    · exact within _ (List.mem_map_of_mem listed)

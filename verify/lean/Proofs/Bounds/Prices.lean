import Proofs.Bounds.Protection
import Proofs.Bounds.Subtotals
import Checker.Bounds.Prices

/-! Prices. Look at one scene of a settlement. Each demand's price is at most its value, plus the tolls that it owes,
plus the weighted room that it takes. The tolls that are owed add up to no more than all the tolls, and the room that
the demands of a peak take to no more than there is. -/

variable {inst : Instance} {net : Network inst} {account : Account} {all : List Demand} {demand : Demand}
  {prices : Prices} {measure : Measure} {tolls : Demand → List Charge} {price : Demand → Option Nat}

theorem Prices.ofPath_free {duplex : Bool} {entry : Option Nat} {path : Path} :
    Prices.free.ofPath duplex entry path = 0 := by
  induction path generalizing entry with
  | nil => rfl
  | cons hop rest ih => rw [Prices.ofPath, ih]; cases entry <;> rfl

theorem Scene.pays_free {demands : List Demand} {time : Time} (scene : Scene inst demands time) :
    scene.pays measure .free demand = 0 := by
  simp [Scene.pays, Prices.ofPath_free]

theorem Network.priceTable_bounds {tariff : Tariff}
    (computed : net.priceTable prices measure tariff tolls all = .ok price)
    (distinct : (all.map (·.id)).Nodup) (listed : demand ∈ all) {demands : List Demand} {time : Time}
    (scene : Scene inst demands time) (member : demand ∈ demands) :
    ∃ least, price demand = some least ∧
      least ≤ scene.charged tariff demand + scene.pays measure prices demand +
        owed (tolls demand) (scene.hops demand) := by
  simp only [Network.priceTable, bind_eq_ok, pure_eq_ok, getD_groupBy] at computed
  obtain ⟨_, computed, rfl⟩ := computed
  obtain ⟨least, rfl, bounds⟩ := net.charged_bounds computed
  obtain ⟨routable, cheapest⟩ := bounds scene demand member listed
  obtain ⟨value, found⟩ := Option.isSome_iff_exists.mp routable
  refine ⟨value, ?_, by simpa only [found, Option.getD_some] using cheapest⟩
  obtain ⟨first, head⟩ := Option.isSome_iff_exists.mp (List.find?_isSome (p := (·.id = demand.id)).mpr
    ⟨demand, listed, decide_eq_true rfl⟩)
  obtain rfl :=
    eq_of_key_eq distinct (List.mem_of_find?_eq_some head) listed (of_decide_eq_true (List.find?_some head :))
  simp only [List.head?_filter, List.find?_map, Function.comp_def, head, Option.map_some, Option.bind_some, found]

variable (settled : Settlement inst account all)

namespace Settlement

/-- What a demand owes in tolls at an instant, and what it pays for room. One that is blocked has neither. -/
def owes (time : Time) (tolls : Demand → List Charge) (demand : Demand) : Nat :=
  if settled.carries demand.id then owed (tolls demand) ((settled.scene time).hops demand) else 0

def pays (time : Time) (measure : Measure) (prices : Prices) (demand : Demand) : Nat :=
  if settled.carries demand.id then (settled.scene time).pays measure prices demand else 0

theorem paid_le (computed : net.priceTable prices measure account.tariff tolls all = .ok price) (listed : demand ∈ all)
    (time : Time) :
    account.paid price demand ≤
      settled.value demand + settled.owes time tolls demand + settled.pays time measure prices demand := by
  unfold owes pays Account.paid
  split
  · next carried =>
    obtain ⟨least, found, cheapest⟩ :=
      net.priceTable_bounds computed settled.distinct listed (settled.scene time)
        (List.mem_filter.mpr ⟨listed, carried⟩)
    have := settled.charged time demand listed carried
    exact Nat.le_trans (least_le (n := least) (by simp [found])) (by omega)
  · exact least_le (by simp [settled.blocked demand listed ‹_›])

theorem base_le (computed : net.priceTable .free measure account.tariff tolls all = .ok price) (listed : demand ∈ all)
    (time : Time) : account.paid price demand ≤ settled.value demand + settled.owes time tolls demand := by
  simpa [pays, Scene.pays_free] using settled.paid_le computed listed time

theorem routable (computed : net.priceTable prices measure account.tariff tolls all = .ok price) (listed : demand ∈ all)
    (carried : settled.carries demand.id) : (price demand).isSome := by
  obtain ⟨_, found, -⟩ := net.priceTable_bounds computed settled.distinct listed (settled.scene .beginning)
    (List.mem_filter.mpr ⟨listed, carried⟩)
  simp [found]

theorem tolls_le {scale : Nat} {given : List Tolls} {groups : List (List Name × List Charge)}
    (computed : net.tollGroups all scale given = .ok groups) (time : Time) :
    sumOver all (settled.owes time fun demand =>
      ((groups.filter (demand.id ∈ ·.1)).flatMap (·.2)).filter (·.amount ≠ 0)) ≤
      sumOver groups fun group => sumOver group.2 (·.amount) := by
  simp only [Network.tollGroups, bind_eq_ok, require_eq_ok, pure_eq_ok, getD_groupBy] at computed
  obtain ⟨groups, made, _, alike, rfl⟩ := computed
  let scene := settled.scene time
  have each (group) (listed : group ∈ groups) : sumOver (all.filter (settled.carries ·.id))
      (fun demand => if demand.id ∈ group.1 then owed group.2 (scene.hops demand) else 0) ≤
        sumOver group.2 (·.amount) := by
    obtain _ | ⟨_, _⟩ := given
    · cases made; cases listed
    obtain ⟨_, made⟩ := of_mapM made listed
    exact net.tolls_paid_once (all := all) (ids := group.1) (charges := group.2) scene made List.filter_sublist.subset
      (List.pairwise_map.mp scene.distinct) fun one first other second named named' different =>
        scene.separatedForLife _ first _ second different (.inl (alike group listed
          one (by simp [named, (List.mem_filter.mp first).1]) other (by simp [named', (List.mem_filter.mp second).1])))
  refine Nat.le_trans ?_ (sumOver_le each)
  rw [sumOver_comm, sumOver_filter]
  refine sumOver_le fun demand _ => ?_
  unfold owes
  split
  case isFalse => exact Nat.le_refl _
  rw [owed, sumOver_filter, sumOver_flatMap, sumOver_filter]
  refine sumOver_le fun group _ => ?_
  simp only [decide_eq_true_eq]
  split
  · exact sumOver_le fun _ _ => by split; exact Nat.le_refl _; exact Nat.zero_le _
  · exact Nat.le_refl _

theorem surcharge_le {weighing : Weighing inst} {base : Demand → Nat} {more : Nat}
    (computed : net.surcharge weighing ⟨inst.guard, inst.commonAlignment all, 1⟩ account tolls base all = .ok more)
    (bases : ∀ time, ∀ demand ∈ all, base demand ≤ settled.value demand + settled.owes time tolls demand) :
    ∃ time, sumOver all base + more ≤ sumOver all settled.value + sumOver all (settled.owes time tolls) := by
  have plain (time : Time) := sumOver_le (bases time)
  simp only [sumOver_add] at plain
  unfold Network.surcharge at computed
  split at computed
  · cases computed; exact ⟨.beginning, plain _⟩
  split at computed
  case h_2 => cases computed
  rename_i ceiling capped
  simp only [bind_eq_ok, pure_eq_ok] at computed
  obtain ⟨price, priced, rfl⟩ := computed
  generalize findPeak _ = peak
  refine ⟨peak.time, ?_⟩
  have fits := (settled.scene peak.time).peak_fits Nat.one_pos List.filter_sublist.subset
    (settled.within _ ceiling capped) weighing
  have each (demand) (listed : demand ∈ all) :
      base demand + (if peak.counts demand then account.paid price demand - base demand else 0) ≤
        settled.value demand + settled.owes peak.time tolls demand + if settled.carries demand.id then
          if peak.counts demand then (settled.scene peak.time).pays ⟨inst.guard, inst.commonAlignment all, 1⟩
            weighing.prices demand else 0 else 0 := by
    have := bases peak.time demand listed
    have := settled.paid_le priced listed peak.time
    unfold pays at this
    split at this <;> simp only [*, if_true] <;> split <;> omega
  have summed := sumOver_le each
  have := plain peak.time
  simp only [sumOver_add] at summed
  simp only [sumOver_filter] at fits ⊢
  omega

end Settlement

theorem Network.leastSum_bounds {weighing : Weighing inst} {scale : Nat} {evidence : PriceList} {priced : Priced}
    (computed : net.leastSum weighing scale account evidence all = .ok priced) :
    (∀ demand ∈ all, settled.carries demand.id → priced.routable demand) ∧
      ∃ least ∈ priced.least, least ≤ sumOver all settled.value := by
  simp only [Network.leastSum, bind_eq_ok, mem_distinct,
    getD_groupByAll _ (fun group : List Name × List Charge => nodup_distinct group.1)] at computed
  obtain ⟨_, -, groups, tolled, price, table, computed⟩ := computed
  have routable (demand) := settled.routable (demand := demand) table
  rw [if_neg fun stranded => by
    obtain ⟨demand, listed, stranded⟩ := List.any_eq_true.mp stranded
    by_cases carried : settled.carries demand.id
    · simp [routable demand listed carried] at stranded
    · simp [settled.blocked demand listed carried] at stranded] at computed
  obtain ⟨more, surcharged, computed⟩ := bind_eq_ok.mp computed
  obtain ⟨time, paid⟩ := settled.surcharge_le surcharged fun time _ listed => settled.base_le table listed time
  have byPrices := Nat.sub_le_of_le_add (Nat.le_trans paid (Nat.add_le_add_left (settled.tolls_le tolled time) _))
  split at computed
  · cases computed; exact ⟨routable, _, rfl, byPrices⟩
  simp only [bind_eq_ok, pure_eq_ok] at computed
  obtain ⟨floor, floors, total, added, rfl⟩ := computed
  refine ⟨routable, _, rfl, Nat.max_le.mpr ⟨byPrices, net.addedUp_bounds settled (fun demand listed => ?_) added⟩⟩
  simpa [Settlement.owes, owed] using settled.base_le floors listed .beginning

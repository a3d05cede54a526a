import Proofs.Bounds.Paths
import Checker.Bounds.Cheapest

/-! A closed table of labels bounds every simple path.

Follow the path hop by hop. At each node the table has a label that costs no more than the path so far, and whose last
hub is not the next hub on the path. Such a label may take the path's next hop, and the table covers the result. -/

variable {inst : Instance} {net : Network inst} {prices : Prices} {trip : Trip} {path : Path} {hop : Hop}

theorem pass_sublist {ahead rest : List Name} {name : Name} (within : ahead.Sublist (name :: rest)) :
    (pass ahead name).Sublist rest := by
  cases within with
  | cons _ later => unfold pass; split; exact (List.tail_sublist _).trans later; exact later
  | cons_cons _ later => simpa [pass]

theorem passAll_sublist {ahead names rest : List Name} (within : ahead.Sublist (names ++ rest)) :
    (names.foldl pass ahead).Sublist rest := by
  induction names generalizing ahead with
  | nil => exact within
  | cons name others ih => exact ih (pass_sublist within)

theorem Trip.reaches_mono {km km' : Rat} (shorter : km ≤ km') (reaches : trip.reaches inst km') :
    trip.reaches inst km := by
  unfold Trip.reaches at *
  cases given : trip.maxKm <;> simp only [given, Bool.or_eq_true, List.any_eq_true, decide_eq_true_eq] at reaches ⊢
  · exact reaches.imp_right fun ⟨format, listed, far⟩ => ⟨format, listed, Rat.le_trans shorter far⟩
  · exact Rat.le_trans shorter reaches

theorem Cost.atMost_iff {cost other : Cost} : cost.atMost other ↔ cost.weight ≤ other.weight ∧ cost.km ≤ other.km := by
  simp [Cost.atMost]

theorem Cost.after_km (cost : Cost) (entry : Option Nat) (nonneg : 0 ≤ hop.km trip.duplex) :
    (cost.after prices trip entry hop).km ≤ cost.km + hop.km trip.duplex := by
  simp only [Cost.after]; grind

/-- To forget the link by which a route came in only makes it cheaper. -/
theorem Prices.ofPath_forget {duplex : Bool} {entry known : Option Nat} (forgot : known = entry ∨ known = none) :
    prices.ofPath duplex known path ≤ prices.ofPath duplex entry path := by
  rcases forgot with rfl | rfl
  · exact Nat.le_refl _
  · cases path <;> simp [Prices.ofPath, Prices.ofHop]

theorem Label.coveredBy_spec {label : Label} {others : List Label} (covered : label.coveredBy others)
    (next : Option Name) (free : next ≠ some label.hub) :
    ∃ other ∈ others, other.cost.atMost label.cost ∧ next ≠ some other.hub := by
  have ⟨other, member, free⟩ : ∃ other ∈ others.filter (·.cost.atMost label.cost), next ≠ some other.hub := by
    unfold Label.coveredBy at covered
    generalize others.filter _ = better at covered ⊢
    split at covered
    · cases covered
    · next first rest =>
      by_cases taken : next = some first.hub
      · simp only [Bool.or_eq_true, decide_eq_true_eq, List.any_eq_true] at covered
        rcases covered with same | ⟨second, member, different⟩
        · exact absurd (same ▸ taken) free
        · exact ⟨second, .tail _ member, fun also => different (Option.some.inj (also.symm.trans taken))⟩
      · exact ⟨first, .head _, taken⟩
  exact ⟨other, (List.mem_filter.mp member).1, (List.mem_filter.mp member).2, free⟩

def nextHub (prices : Prices) (trip : Trip) (path : Path) : Option Name :=
  (path.map (·.head)).find? fun node => trip.duplex && prices.isHub node

/-- The label may go on along the path, which ends at `target`. -/
structure Label.GoesOn (label : Label) (inst : Instance) (prices : Prices) (trip : Trip) (path : Path) (target : Name) :
    Prop where
  walk : Walk label.position.node path target
  via : label.position.ahead.Sublist (path.flatMap (·.passed))
  noUTurn : (label.position.entry.toList ++ heldNumbers path trip.duplex).Nodup
  reaches : trip.reaches inst (label.cost.km + lengthKm path trip.duplex)
  free : nextHub prices trip path ≠ some label.hub

/-- What the label would cost at the end of the path. -/
def Label.atEnd (label : Label) (prices : Prices) (trip : Trip) (path : Path) : Cost :=
  ⟨label.cost.weight + prices.ofPath trip.duplex label.position.entry path, label.cost.km + lengthKm path trip.duplex⟩

theorem Cost.atMost_trans {a b c : Cost} (first : a.atMost b) (second : b.atMost c) : a.atMost c := by
  grind [Cost.atMost_iff]

theorem Label.GoesOn.covered {label : Label} {labels : List Label} {target : Name}
    (goesOn : label.GoesOn inst prices trip path target)
    (covered : label.coveredBy (labels.filter (·.position = label.position))) :
    ∃ other ∈ labels, other.GoesOn inst prices trip path target ∧
      (other.atEnd prices trip path).atMost (label.atEnd prices trip path) := by
  obtain ⟨other, member, cheaper, free⟩ := Label.coveredBy_spec covered _ goesOn.free
  obtain ⟨member, same⟩ : other ∈ labels ∧ other.position = label.position := by simpa using member
  rw [Cost.atMost_iff] at cheaper
  exact ⟨other, member, ⟨same ▸ goesOn.walk, same ▸ goesOn.via, same ▸ goesOn.noUTurn,
    Trip.reaches_mono (Rat.add_le_add_right.mpr cheaper.2) goesOn.reaches, free⟩,
    by simpa [Cost.atMost_iff, Label.atEnd, same, Rat.add_le_add_right] using cheaper⟩

theorem Label.GoesOn.step {label : Label} {target : Name} (goesOn : label.GoesOn inst prices trip (hop :: path) target)
    (nonneg : 0 ≤ hop.km trip.duplex) (nonneg' : 0 ≤ lengthKm path trip.duplex) (allowed : trip.mayTake hop)
    (notSource : hop.head ≠ trip.source) (once : hop.head ∉ path.map (·.head)) :
    ∃ next, label.next inst prices trip hop = some next ∧ next.GoesOn inst prices trip path target ∧
      (next.atEnd prices trip path).atMost (label.atEnd prices trip (hop :: path)) := by
  obtain ⟨walk, via, noUTurn, reaches, free⟩ := goesOn
  have shorter := label.cost.after_km (prices := prices) label.position.entry nonneg
  have onTheWay := Rat.add_assoc .. ▸ (Rat.add_le_add_right (c := lengthKm path trip.duplex)).mpr shorter
  rw [lengthKm_cons] at reaches
  rw [heldNumbers_cons] at noUTurn
  simp only [nextHub, List.map_cons, List.find?_cons] at free
  have forwards : label.position.entry ≠ some hop.number := fun same => by simp [same, Hop.held] at noUTurn
  have onward : ¬(hop.head = label.hub ∧ ((trip.duplex && prices.isHub hop.head) ∨ hop.head = trip.source)) := by
    rintro ⟨same, atHub | source⟩
    · rw [atHub] at free; exact free (congrArg _ same)
    · exact notSource source
  have near := Trip.reaches_mono (Rat.le_trans (Rat.add_le_add_left.mpr nonneg') onTheWay) reaches
  rw [Rat.add_zero] at near
  simp only [Label.next, allowed, onward, forwards, near, Bool.not_true, Bool.false_eq_true, or_self, if_false]
  refine ⟨_, rfl, ⟨walk.2, passAll_sublist via, ?_, Trip.reaches_mono onTheWay reaches, ?_⟩,
    Cost.atMost_iff.mpr ⟨?_, ?_⟩⟩
  · refine (List.Sublist.append_right ?_ _).nodup (List.nodup_append.mp noUTurn).2.1
    cases trip.duplex <;> cases back : hop.back <;> simp [Hop.entry, Hop.held, back]
    split <;> simp
  · cases atHub : trip.duplex && prices.isHub hop.head
    · rw [atHub] at free; exact free
    · exact fun found => once (List.mem_of_find?_eq_some found)
  · simp only [Label.atEnd, Cost.after, Prices.ofPath, ← Nat.add_assoc, Nat.add_le_add_iff_left]
    exact Prices.ofPath_forget (by split <;> simp)
  · exact onTheWay

theorem Instance.Permits.reaches {demand : Demand} (permits : inst.Permits demand path) :
    (inst.trip demand).reaches inst (lengthKm path demand.duplex) := by
  unfold Trip.reaches
  split
  · next most given => exact decide_eq_true (permits.allowed.2.2.2 most given)
  · have := permits.inReach
    cases adaptive : inst.adaptive demand.size <;> simp_all [Instance.trip, Instance.formats]

theorem closed_bounds {labels : List Label} {demand : Demand} (wellFormed : inst.WellFormed)
    (isClosed : closed net prices (inst.trip demand) labels) (permits : inst.Permits demand path) :
    ∃ last ∈ labels, last.position.node = demand.target ∧ last.position.ahead = [] ∧
      last.cost.atMost ⟨prices.ofPath demand.duplex none path, lengthKm path demand.duplex⟩ := by
  let trip := inst.trip demand
  simp only [closed, getD_groupBy, Bool.and_eq_true, List.all_eq_true, net.leaving_eq] at isClosed
  have onward (rest : Path) (fine : ∀ hop ∈ rest, hop ∈ inst.hops ∧ trip.mayTake hop)
      (simple : (trip.source :: rest.map (·.head)).Nodup) (label : Label) (member : label ∈ labels)
      (goesOn : label.GoesOn inst prices trip rest demand.target) :
      ∃ last ∈ labels, last.position.node = demand.target ∧ last.position.ahead = [] ∧
        last.cost.atMost (label.atEnd prices trip rest) := by
    induction rest generalizing label with
    | nil =>
      exact ⟨label, member, goesOn.walk, List.sublist_nil.mp goesOn.via,
        by simp [Cost.atMost_iff, Label.atEnd, Rat.add_zero]⟩
    | cons hop rest ih =>
      obtain ⟨⟨known, allowed⟩, later⟩ := List.forall_mem_cons.mp fine
      simp only [List.map_cons, List.nodup_cons, List.mem_cons, not_or] at simple
      obtain ⟨next, found, goesOn', cheaper⟩ := goesOn.step (wellFormed.km_nonneg known)
        (wellFormed.length_nonneg fun hop member => (later hop member).1) allowed (Ne.symm simple.1.1) simple.2.1
      have covered := isClosed.2 label member hop (List.mem_filter.mpr ⟨known, decide_eq_true goesOn.walk.1⟩)
      rw [show label.next inst prices (inst.trip demand) hop = _ from found] at covered
      obtain ⟨other, listed, goesOn'', cheaper'⟩ := goesOn'.covered covered
      obtain ⟨last, listed, arrived, passed, cheapest⟩ :=
        ih later (List.nodup_cons.mpr ⟨simple.1.2, simple.2.2⟩) other listed goesOn''
      exact ⟨last, listed, arrived, passed, Cost.atMost_trans cheapest (Cost.atMost_trans cheaper' cheaper)⟩
  have first : trip.firstLabel.GoesOn inst prices trip path demand.target :=
    ⟨permits.walk, pass_sublist permits.allowed.2.2.1, permits.walk.held_nodup permits.known permits.simple,
      Trip.reaches_mono (by simp [Trip.firstLabel, Rat.zero_add, trip, Instance.trip]) permits.reaches,
      fun found => (List.nodup_cons.mp permits.simple).1 (List.mem_of_find?_eq_some found)⟩
  obtain ⟨other, listed, goesOn, cheaper⟩ := first.covered isClosed.1
  obtain ⟨last, listed, arrived, passed, cheapest⟩ :=
    onward path (fun hop member =>
      ⟨permits.known hop member, permits.allowed.1 hop member⟩) permits.simple other listed goesOn
  refine ⟨last, listed, arrived, passed, ?_⟩
  simpa [Label.atEnd, Trip.firstLabel, Rat.zero_add, trip, Instance.trip] using Cost.atMost_trans cheapest cheaper

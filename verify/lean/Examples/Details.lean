import Examples.Plans

/-! The finer points of the rules between lightpaths, and of span and traffic. -/

/-! ## Who competes for a slot -/

def back : Instance := { triangle with demands := [d, { e with source := "C", target := "A" }] }
def longBack : Lightpath := { long with route.nodes := ["C", "B", "A"] }

theorem directions_are_apart : (beside back longBack).Valid := by decide +kernel
theorem duplex_holds_both : (beside back { longBack with duplex := true }).Invalid := by decide +kernel
theorem cores_are_apart : (beside { both with cores := 2 } { long with core := 1 }).Valid := by decide +kernel
theorem unplaced_bands_are_apart : (beside both { long with band := "L" }).Valid := by decide +kernel

theorem guard_holds_across_bands :
    (beside { both with guard := 1, bands := [⟨"C", 0, 2⟩, ⟨"L", 2, 2⟩] } { long with band := "L" }).Invalid := by
  decide +kernel

/-- `d` departs at time 1, and `e` arrives at this time. -/
def inTurn (arrives : Rat) : Instance :=
  { triangle with demands :=
    [{ d with lifetime.departs := .instant 1 }, { e with lifetime.arrives := .instant arrives }] }

theorem departure_comes_first : (beside (inTurn 1) long).Valid := by decide +kernel
theorem an_instant_together_is_a_clash : (beside (inTurn (99 / 100)) long).Invalid := by decide +kernel

/-! ## Disjointness -/

theorem disjoint_though_never_together :
    (beside { inTurn 1 with disjoint := [{ demands := ["d", "e"] }] } long).Invalid := by decide +kernel

def ducted (link : Link) : Link := { link with risks := ["duct"] }
def separated (separation : Separation) : Instance :=
  { both with links := [ducted ab, bc, ducted ac], disjoint := [⟨["d", "e"], separation⟩] }

theorem common_ends_are_allowed : (beside (separated .node) direct).Valid := by decide +kernel
theorem a_common_risk_is_not : (beside (separated .risk) direct).Invalid := by decide +kernel

/-- `e` ends at B, which `d` passes. -/
theorem an_end_of_one_is_not :
    (beside { separated .node with
        links := [ab, bc, { source := "D", target := "B" }], demands := [d, { e with source := "D", target := "B" }] }
      { long with route.nodes := ["D", "B"] }).Invalid := by
  decide +kernel

/-! ## Shared backups -/

/-- Two working demands on the long way and on a link of their own, with both backups on one slot of a third way. -/
def backups (shared : Bool) (own : Link) : Example :=
  let backup (id working : Name) : Demand := { d with id, protects := working, shared }
  let spare (demand : Name) : Lightpath := { long with demand, route.nodes := ["A", "D", "C"] }
  { inst := { links := [ducted ab, bc, own, { source := "A", target := "D" }, { source := "D", target := "C" }]
              demands := [d, e, backup "d2" "d", backup "e2" "e"] }
    lightpaths := [long, { direct with demand := "e" }, spare "d2", spare "e2"] }

theorem backups_share : (backups true ac).Valid := by decide +kernel
theorem dedicated_backups_do_not : (backups false ac).Invalid := by decide +kernel
theorem nor_those_that_one_risk_calls_on : (backups true (ducted ac)).Invalid := by decide +kernel

theorem nor_one_whose_working_demand_is_blocked :
    { backups true ac with lightpaths := (backups true ac).lightpaths.tail, blocked := ["d"] }.Invalid := by
  decide +kernel

/-! ## Span and traffic -/

theorem span_is_top_plus_one : (beside both (above 5)).plan.span both = 7 := by decide +kernel

def rated : Instance := {
  links := [ab, bc, ac], demands := [{ d with size := .gbps 150 }, { e with size := .gbps 10 }], padding := 1
  modulations := [⟨"near", 1, 100⟩, ⟨"far", 2, 25⟩] }

theorem width_follows_length :
    Plan.span { lightpaths := [direct] } rated = 3 ∧ Plan.span { lightpaths := [long] } rated = 7 := by
  decide +kernel

theorem traffic_leaves_out_blocked :
    Plan.traffic ⟨[long], ["e"]⟩ rated = 150 ∧ Plan.traffic ⟨[long], ["e"]⟩ { both with padding := 1 } = 2 := by
  decide +kernel

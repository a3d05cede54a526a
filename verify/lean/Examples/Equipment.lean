import Examples.Details

/-! The finer points of modes, carriers and regenerators, and of the figures. -/

def fast : Transceiver := { name := "fast", gbps := 200, slots := 3, reachKm := some 1, cost := 3 / 2 }

/-! ## The mode of a lightpath that names none -/

def modeFor (modes : List Transceiver) (rate : Rat) (lightpath : Lightpath) : Option Name :=
  (((equipped modes rate).place lightpath).bind (·.mode)).map (·.name)

theorem most_of_the_rate_first : modeFor [slow, fast] 150 direct = "fast" := by decide +kernel
theorem then_fewest_slots : modeFor [{ fast with cost := 0 }, slow] 100 direct = "slow" := by decide +kernel

theorem stated_slots_leave_the_cost :
    modeFor [slow, { fast with cost := 0 }] 100 { direct with width := some 3 } = "fast" := by decide +kernel

theorem then_the_first_listed : modeFor [slow, { slow with name := "twin" }] 100 direct = "slow" := by decide +kernel
theorem only_what_reaches : modeFor [slow, fast] 150 long = "slow" := by decide +kernel
theorem only_what_fits : modeFor [slow, fast] 150 { direct with slots := some [0, 1] } = "slow" := by decide +kernel

/-! ## Carriers -/

def relayed (rate : Rat) (lightpaths : List Lightpath) : Example :=
  { inst := { equipped [slow, fast] rate with regenerators := ["A", "B"] }, lightpaths }

theorem reach_is_for_each_lightpath : (relayed 200 [toB, fromB]).Valid := by decide +kernel

theorem a_carrier_is_as_slow_as_its_slowest : (relayed 200 [toB, { fromB with transceiver := "slow" }]).Invalid := by
  decide +kernel

theorem a_joint_is_within_one_carrier : (relayed 100 [toB, { fromB with carrier := 1 }]).Invalid := by decide +kernel
theorem carriers_need_a_number_each : (relayed 100 [long, direct]).Invalid := by decide +kernel
theorem carriers_share_no_slot : (relayed 200 [long, { long with carrier := 1 }]).Invalid := by decide +kernel

theorem the_joined_path_is_simple : (relayed 100 [toB, { fromB with route.nodes := ["B", "A", "C"] }]).Invalid := by
  decide +kernel

theorem one_stretch_may_move_alone :
    (relayed 200 [toB, { fromB with departs := some 1 }, { fromB with arrives := some 1, start := some 0 }]).Valid := by
  decide +kernel

theorem an_empty_period_needs_the_whole_rate :
    (relayed 200 [{ direct with departs := some 1 }, fleeting, { direct with arrives := some 1 }]).Invalid := by
  decide +kernel

theorem an_undivided_demand_ignores_carriers :
    Example.Valid { lightpaths := [{ long with carrier := 7, transceiver := "any" }] } := by decide +kernel

/-- `d` is regenerated at B, where `e` ends. -/
theorem a_regeneration_site_is_an_inner_node : Example.Invalid {
    inst := { separated .node with
      links := [ab, bc, { source := "D", target := "B" }], regenerators := ["B"]
      demands := [d, { e with source := "D", target := "B" }] }
    lightpaths := [toB, fromB, { long with demand := "e", route.nodes := ["D", "B"] }] } := by
  decide +kernel

/-! ## Figures -/

theorem figures_are_sums :
    let it := relayed 300 [toB, fromB, { long with carrier := 1, start := some 9, width := some 4, duplex := true }]
    it.Valid ∧ it.plan.cost it.inst = 4 ∧ it.plan.km it.inst = 4 ∧ it.plan.slotHops it.inst = 14 ∧
      it.plan.regenerations it.inst = 1 := by
  decide +kernel

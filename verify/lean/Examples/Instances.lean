import Examples.Deciding

/-! For each requirement, an instance that fails it and no other. So none can be deleted unnoticed. -/

def withLink (link : Link) : Instance := { triangle with links := [ab, bc, ac, link] }
def withDemand (demand : Demand) : Instance := { triangle with demands := [d, demand] }

def cd : Link := { source := "C", target := "D" }

def Requirement.failedBy : Requirement → Instance
  | .linkEnds => withLink { cd with target := "C", id := "loop" }
  | .linkLength => withLink { cd with km := some (-1) }
  | .linkCores => withLink { cd with cores := some 0 }
  | .linkRanges => withLink { cd with unusable := [⟨3, 3⟩] }
  | .linkIds => withLink { cd with id := "ab" }
  | .parallelIds => withLink { ab with id := none }
  | .lengthsForReach => { withLink cd with modulations := [⟨"far", 9, 50⟩] }
  | .capacity => { triangle with capacity := some 0 }
  | .align => { triangle with align := 0 }
  | .cores => { triangle with cores := 0 }
  | .bandSlots => { triangle with bands := [⟨"C", 0, 0⟩] }
  | .bandNames => { triangle with bands := [⟨"C", 0, 4⟩, ⟨"C", 4, 4⟩] }
  | .bandsApart => { triangle with bands := [⟨"C", 0, 4⟩, ⟨"L", 3, 4⟩] }
  | .modulations => { triangle with modulations := [⟨"far", 9, 0⟩] }
  | .modulationNames => { triangle with modulations := [⟨"far", 9, 50⟩, ⟨"far", 4, 100⟩] }
  | .demandIds => withDemand d
  | .demandEnds => withDemand { e with target := "A" }
  | .demandNodes => withDemand { e with target := "X" }
  | .demandSize => withDemand { e with size := .gbps 0 }
  | .demandAlign => withDemand { e with align := 0 }
  | .lifetime => withDemand { e with lifetime := ⟨.instant 2, .instant 1⟩ }
  | .someRoute => withDemand { e with routes := some [] }
  | .routeShape => withDemand { e with routes := some [{ nodes := ["A", "B"] }] }
  | .routeLinks => withDemand { e with routes := some [{ nodes := ["A", "X", "C"] }] }
  | .places => withDemand { e with via := ["X"] }
  | .avoidOneThing => { withLink { cd with id := "B" } with demands := [{ d with avoid := ["B"] }] }
  | .maxKm => withDemand { e with maxKm := some (-1) }
  | .lengthsForMaxKm => { withLink cd with demands := [{ d with maxKm := some 5 }] }
  | .protects => withDemand { e with protects := "x" }
  | .shared => withDemand { e with shared := true }
  | .groupSize => { triangle with disjoint := [{ demands := ["d"] }] }
  | .groupMembers => { triangle with disjoint := [{ demands := ["d", "x"] }] }
  | .linkNoise => withLink { cd with noise := some (-1) }
  | .oneTable => { triangle with modulations := [⟨"far", 9, 50⟩], transceivers := [slow] }
  | .modes => { triangle with transceivers := [{ slow with cost := -1 }] }
  | .modeNames => { triangle with transceivers := [slow, { slow with gbps := 200 }] }
  | .lengthsForModes => { withLink cd with transceivers := [{ slow with reachKm := some 9 }] }
  | .noiseForModes => { triangle with transceivers := [{ slow with maxNoise := some 9 }] }
  | .regenerators => { triangle with regenerators := ["X"] }

theorem each_requirement_matters : ∀ requirement other : Requirement,
    requirement.failedBy.Meets other ↔ other ≠ requirement := by
  decide +kernel

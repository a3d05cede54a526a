import Proofs.Bounds.Paths
import Checker.Bounds.Room
import Checker.Bounds.Segment

/-! A cover: the routes and modes of lightpaths that serve one demand together. It is all that pricing knows of them.

Lengths and noise are counted as the demand's own `duplex` has them, since a lightpath's can only add to them. -/

def joinedPath (segments : List Segment) : Path := segments.flatMap (·.path)

/-- One lightpath of the demand can take this segment. -/
structure Instance.Suits (inst : Instance) (demand : Demand) (segment : Segment) : Prop where
  moves : segment.path ≠ []
  inMode : inst.hasModesFor demand → ∃ mode ∈ inst.transceivers, segment.mode = some mode ∧
    mode.Reaches (lengthKm segment.path demand.duplex) ∧ mode.Bears (noiseOf segment.path demand.duplex)
  noMode : ¬inst.hasModesFor demand → segment.mode = none
  inReach : inst.adaptive demand.size → inst.formats none (lengthKm segment.path demand.duplex) ≠ []

/-- The segments, in this order, are one carrier of the demand. -/
structure Instance.Carrier (inst : Instance) (demand : Demand) (segments : List Segment) : Prop where
  known : ∀ hop ∈ joinedPath segments, hop ∈ inst.hops
  walk : Walk demand.source (joinedPath segments) demand.target
  simple : (demand.source :: (joinedPath segments).map (·.head)).Nodup
  listed : ∀ routes ∈ demand.routes, ∃ route ∈ routes, Follows (joinedPath segments) route.steps
  allowed : (inst.trip demand).Allows (joinedPath segments)
  suits : ∀ segment ∈ segments, inst.Suits demand segment
  joints : ∀ segment ∈ segments.tail, ∀ first ∈ segment.path.head?, first.tail ∈ inst.regenerators

structure Instance.Cover (inst : Instance) (demand : Demand) (carriers : List (List Segment)) : Prop where
  some : carriers ≠ []
  each : ∀ carrier ∈ carriers, inst.Carrier demand carrier
  rate : inst.hasModesFor demand → demand.size.rate ≤ (carriers.map fun carrier => rateOf (carrier.map (·.mode))).sum
  one : ¬inst.hasModesFor demand → carriers.length = 1

variable {inst : Instance} {demand : Demand} {segment : Segment} {segments : List Segment}
  {carriers : List (List Segment)} {path : Path}

theorem Instance.not_divides : ¬inst.divides demand ↔ inst.regenerators = [] ∧ ¬inst.hasModesFor demand := by
  simp [Instance.divides]

theorem Instance.widthOn_mem
    (inReach : inst.adaptive demand.size → inst.formats none (lengthKm path demand.duplex) ≠ []) :
    inst.widthOn demand path ∈ inst.widths demand := by
  unfold Instance.widthOn Instance.widths
  by_cases adaptive : inst.adaptive demand.size
  · obtain ⟨format, usable, same⟩ := List.mem_map.mp (least_mem (otherwise := demand.size.slotsWith none)
      (numbers := (inst.formats none _).map fun format => demand.size.slotsWith (some format))
      (by simpa using inReach adaptive))
    have listed := (List.mem_filter.mp usable).1
    simp only [Instance.need, ← same, List.isEmpty_iff, List.ne_nil_of_mem listed, if_false]
    exact List.mem_map_of_mem (List.mem_map_of_mem listed)
  · rw [inst.need_fixed adaptive]
    cases formats : inst.modulations <;> cases size : demand.size <;> simp_all [Instance.adaptive, Size.slotsWith]

theorem Instance.Suits.width_mem (suits : inst.Suits demand segment) :
    inst.widthOf demand segment ∈ inst.lightpathWidths demand := by
  unfold Instance.lightpathWidths Instance.widthOf
  by_cases inModes : inst.hasModesFor demand
  · obtain ⟨mode, listed, same, -⟩ := suits.inMode inModes
    rw [if_pos inModes, same]
    exact List.mem_map.mpr ⟨mode, listed, rfl⟩
  · rw [if_neg inModes, suits.noMode inModes]
    exact inst.widthOn_mem suits.inReach

theorem Instance.Suits.width_pos (suits : inst.Suits demand segment) (wellFormed : inst.WellFormed)
    (positive : demand.size.Positive) : 0 < inst.widthOf demand segment := by
  unfold Instance.widthOf
  by_cases inModes : inst.hasModesFor demand
  · obtain ⟨mode, listed, same, -⟩ := suits.inMode inModes
    rw [same]
    exact Nat.add_pos_left (wellFormed .modes mode listed).2.1 _
  · rw [suits.noMode inModes]
    exact wellFormed.need_pos positive

theorem Instance.Carrier.ne_nil (carrier : inst.Carrier demand segments) (moves : demand.source ≠ demand.target) :
    segments ≠ [] := by
  rintro rfl
  exact moves carrier.walk

theorem Instance.Carrier.held_nodup (carrier : inst.Carrier demand segments) (member : segment ∈ segments)
    (duplex : Bool) : (heldNumbers segment.path duplex).Nodup := by
  have := carrier.walk.held_nodup (duplex := duplex) carrier.known carrier.simple
  rw [heldNumbers, joinedPath, List.flatMap_assoc] at this
  exact (List.pairwise_flatMap.mp this).1 segment member

/-- A demand that the instance does not divide has one lightpath, on a path that it may take. -/
theorem Instance.Cover.undivided (cover : inst.Cover demand carriers) (whole : ¬inst.divides demand)
    (moves : demand.source ≠ demand.target) : ∃ path, carriers = [[⟨path, none⟩]] ∧ inst.Permits demand path := by
  obtain ⟨noSites, noModes⟩ := inst.not_divides.mp whole
  obtain ⟨segments, rfl⟩ := List.length_eq_one_iff.mp (cover.one noModes)
  have carrier := cover.each _ (.head _)
  match segments with
  | [] => exact absurd rfl (carrier.ne_nil moves)
  | [⟨path, mode⟩] =>
    have suits := carrier.suits _ (.head _)
    obtain rfl : mode = none := suits.noMode noModes
    obtain ⟨known, walk, simple, listed, allowed, -, -⟩ := carrier
    rw [joinedPath, List.flatMap_singleton] at known walk simple listed allowed
    exact ⟨path, rfl, known, walk, simple, listed, allowed, suits.inReach⟩
  | _ :: second :: _ =>
    have := carrier.joints second (.head _) _ (List.head?_eq_some_head (carrier.suits second (by simp)).moves)
    simp [noSites] at this

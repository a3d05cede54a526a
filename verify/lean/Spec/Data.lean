import Spec.Time

/-! What an instance and a plan hold. Each field is the key of that name in docs/model.md. -/

abbrev Name := String

/-- The slots from `low` up to, and not including, `high`. -/
structure Slots where
  low : Nat
  high : Nat
  deriving DecidableEq, Inhabited

structure Link where
  source : Name
  target : Name
  id : Option Name := none
  km : Option Rat := none
  oneWay : Bool := false
  unusable : List Slots := []
  risks : List Name := []
  cores : Option Nat := none
  noise : Option Rat := none
  deriving Inhabited

structure Modulation where
  name : Name
  reachKm : Rat
  gbpsPerSlot : Rat

/-- One mode of a transceiver. -/
structure Transceiver where
  name : Name
  gbps : Rat
  slots : Nat
  reachKm : Option Rat := none
  maxNoise : Option Rat := none
  cost : Rat := 1
  deriving DecidableEq, Inhabited

structure Band where
  name : Name
  start : Nat
  slots : Nat

/-- Nodes in order, and perhaps for each hop the id of one among parallel links. -/
structure Route where
  nodes : List Name
  links : Option (List (Option Name)) := none
  deriving DecidableEq, Hashable

inductive Size where
  | width (slots : Nat)
  | gbps (rate : Rat)
  deriving Inhabited

structure Demand where
  id : Name
  source : Name
  target : Name
  size : Size
  routes : Option (List Route) := none
  duplex : Bool := false
  start : Option Nat := none
  via : List Name := []
  avoid : List Name := []
  maxKm : Option Rat := none
  align : Nat := 1
  protects : Option Name := none
  shared : Bool := false
  lifetime : Period := {}
  deriving Inhabited

inductive Separation where
  | link | node | risk

structure Disjoint where
  demands : List Name
  «by» : Separation := .link

structure Instance where
  links : List Link
  demands : List Demand
  capacity : Option Nat := none
  guard : Nat := 0
  padding : Nat := 0
  align : Nat := 1
  cores : Nat := 1
  coreSwitching : Bool := false
  bands : List Band := []
  modulations : List Modulation := []
  disjoint : List Disjoint := []
  transceivers : List Transceiver := []
  regenerators : List Name := []

/-- A lightpath as its author wrote it, right or wrong. The key `core` fills `core` or `corePerLink`. -/
structure Lightpath where
  demand : Name
  route : Route
  start : Option Int := none
  width : Option Int := none
  slots : Option (List Int) := none
  slotsPerLink : Option (List (List Int)) := none
  modulation : Option Name := none
  duplex : Bool := false
  arrives : Option Rat := none
  departs : Option Rat := none
  core : Int := 0
  corePerLink : Option (List Int) := none
  band : Option Name := none
  transceiver : Option Name := none
  carrier : Int := 0

structure Plan where
  lightpaths : List Lightpath
  blocked : List Name := []

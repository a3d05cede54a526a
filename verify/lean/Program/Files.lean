import Program.Values
import Program.Words
import Checker.Bounds.Certificate

/-! From slotproof's JSON to the definition's data, key by key. -/

namespace Read

def range : Reader Slots := fun json => do
  let [low, high] ← list natural json | refuse "it is not a range of slots. Write [first, last + 1]."
  return ⟨low, high⟩

def link : Reader Link := fun json => do
  let keys ← fields ["source", "target", "id", "km", "one_way", "unusable", "risks", "cores", "noise"] json
  return {
    source := ← keys.get "source" name
    target := ← keys.get "target" name
    id := ← keys.get? "id" name
    km := ← keys.get? "km" number
    oneWay := ← keys.getD "one_way" flag false
    unusable := ← keys.getD "unusable" (list range) []
    risks := ← keys.getD "risks" names []
    cores := ← keys.get? "cores" natural
    noise := ← keys.get? "noise" number }

def route : Reader Route
  | json@(.object ..) => do
    let keys ← fields ["nodes", "links"] json
    return ⟨← keys.get "nodes" names, ← keys.get? "links" (list (nullable name))⟩
  | json => return ⟨← names json, none⟩

def demand : Reader Demand := fun json => do
  let keys ← fields ["id", "source", "target", "width", "gbps", "routes", "duplex", "start", "via", "avoid",
    "max_km", "align", "protects", "shared", "arrives", "departs"] json
  let size ← match ← keys.get? "width" natural, ← keys.get? "gbps" number with
    | some slots, none => pure (Size.width slots)
    | none, some rate => pure (Size.gbps rate)
    | _, _ => refuse "a demand needs either width or gbps. Give exactly one of the two."
  return {
    id := ← keys.get "id" name
    source := ← keys.get "source" name
    target := ← keys.get "target" name
    size
    routes := ← keys.get? "routes" (list route)
    duplex := ← keys.getD "duplex" flag false
    start := ← keys.get? "start" natural
    via := ← keys.getD "via" names []
    avoid := ← keys.getD "avoid" names []
    maxKm := ← keys.get? "max_km" number
    align := ← keys.getD "align" natural 1
    protects := ← keys.get? "protects" name
    shared := ← keys.getD "shared" flag false
    lifetime := ⟨(← keys.get? "arrives" number).elim .beginning .instant,
      (← keys.get? "departs" number).elim .never .instant⟩ }

def modulation : Reader Modulation := fun json => do
  let keys ← fields ["name", "reach_km", "gbps_per_slot"] json
  return ⟨← keys.get "name" name, ← keys.get "reach_km" number, ← keys.get "gbps_per_slot" number⟩

def transceiver : Reader Transceiver := fun json => do
  let keys ← fields ["name", "gbps", "slots", "reach_km", "max_noise", "cost"] json
  return {
    name := ← keys.get "name" name
    gbps := ← keys.get "gbps" number
    slots := ← keys.get "slots" natural
    reachKm := ← keys.get? "reach_km" number
    maxNoise := ← keys.get? "max_noise" number
    cost := ← keys.getD "cost" number 1 }

def band : Reader Band := fun json => do
  let keys ← fields ["name", "start", "slots"] json
  return ⟨← keys.get "name" name, ← keys.get "start" natural, ← keys.get "slots" natural⟩

def separation : Reader Separation
  | .text "link" => .ok .link
  | .text "node" => .ok .node
  | .text "risk" => .ok .risk
  | _ => refuse "it is no kind of disjointness. Use link, node or risk."

def disjoint : Reader Disjoint := fun json => do
  let keys ← fields ["demands", "by"] json
  return ⟨← keys.get "demands" names, ← keys.getD "by" separation .link⟩

/-- A field that the model cannot hold leaves the verdict in doubt, unless it is merely unknown. -/
def doubts : Reader (List String) := fun json => List.flatten <$> list (fun json => do
  let keys ← fields ["name", "place", "effect", "why", "excuses", "demands"] json
  let field ← keys.get "name" name
  return if (← keys.get "effect" name) = "unknown" then [] else [s!"{clipped field} is not modelled"]) json

/-- The keys of a whole file, which must be of this kind if it names one. -/
def document (kind : String) (known : List String) : Reader Fields := fun json => do
  if let .object pairs := json then
    if let some label ← (Fields.mk pairs).get? "format" name then
      unless [1, 2, 3].any (label = s!"slotproof-{kind}/{·}") do
        if label.startsWith s!"slotproof-{kind}/" then
          throw { cause := s!"{clipped label} is a version that this program does not know.", unknown := true }
        refuse s!"its format is {clipped label}, where slotproof-{kind} is needed. The instance comes first."
  fields ("format" :: "$schema" :: known) json

/-- A long list, whose items were read while the file was parsed. -/
def rows {α : Type} (read : Rows α) : Reader (List α) := fun json => list pure json *> (·.1.reverse) <$> read

/-- `name`, `grid` and `caveats` only inform. -/
def instanceFile (demands : Rows Demand) : Reader (Instance × List String) := fun json => do
  let keys ← document "instance" ["links", "demands", "capacity", "guard", "padding", "align", "cores",
    "core_switching", "bands", "modulations", "disjoint", "transceivers", "regenerators", "unmodelled",
    "name", "grid", "caveats"] json
  let inst : Instance := {
    links := ← keys.getD "links" (list link) []
    demands := ← keys.getD "demands" (rows demands) []
    capacity := ← keys.get? "capacity" natural
    guard := ← keys.getD "guard" natural 0
    padding := ← keys.getD "padding" natural 0
    align := ← keys.getD "align" natural 1
    cores := ← keys.getD "cores" natural 1
    coreSwitching := ← keys.getD "core_switching" flag false
    bands := ← keys.getD "bands" (list band) []
    modulations := ← keys.getD "modulations" (list modulation) []
    disjoint := ← keys.getD "disjoint" (list disjoint) []
    transceivers := ← keys.getD "transceivers" (list transceiver) []
    regenerators := ← keys.getD "regenerators" names [] }
  return (inst, ← keys.getD "unmodelled" doubts [])

def lightpath : Reader Lightpath := fun json => do
  let keys ← fields ["demand", "route", "start", "width", "slots", "slots_per_link", "links", "modulation", "duplex",
    "arrives", "departs", "core", "band", "transceiver", "carrier"] json
  let perLink := keys.find "core" matches .list _
  let found : Lightpath := {
    demand := ← keys.get "demand" name
    route := ⟨← keys.get "route" names, ← keys.get? "links" (list (nullable name))⟩
    start := ← keys.get? "start" integer
    width := ← keys.get? "width" integer
    slots := ← keys.get? "slots" (list integer)
    slotsPerLink := ← keys.get? "slots_per_link" (list (list integer))
    modulation := ← keys.get? "modulation" name
    duplex := ← keys.getD "duplex" flag false
    arrives := ← keys.get? "arrives" number
    departs := ← keys.get? "departs" number
    core := ← if perLink then pure 0 else keys.getD "core" integer 0
    corePerLink := ← if perLink then keys.get? "core" (list integer) else pure none
    band := ← keys.get? "band" name
    transceiver := ← keys.get? "transceiver" name
    carrier := ← keys.getD "carrier" integer 0 }
  if found.start.isSome || found.slots.isSome || found.slotsPerLink.isSome then return found
  refuse "the lightpath has no slots. Give start, slots or slots_per_link."

/-! ## Certificates -/

def arc : Reader Step := fun json => do
  match ← names json with
  | [tail, head] => return ⟨tail, head, none⟩
  | [tail, head, id] => return ⟨tail, head, id⟩
  | _ => refuse "it is not an arc. Write [\"A\", \"B\"], or [\"A\", \"B\", \"id\"] for a parallel link."

def arcWeight : Reader (Step × Rat) := fun json => do
  let keys ← fields ["source", "target", "id", "weight"] json
  return (⟨← keys.get "source" name, ← keys.get "target" name, ← keys.get? "id" name⟩, ← keys.get "weight" number)

def junction : Reader Junction := fun json => do
  let keys ← fields ["arcs", "weight"] json
  return ⟨← keys.get "arcs" (list arc), ← keys.get "weight" number⟩

def demandWeight : Reader (Name × Int) := fun json => do
  let keys ← fields ["demand", "weight"] json
  return (← keys.get "demand" name, ← keys.get "weight" integer)

def inference : Reader Inference := fun json => do
  let .text rule :: numbers ← list pure json
    | refuse "the step does not begin with a rule. Write one such as [\"below\", 0, 1]."
  return ⟨rule, ← numbers.mapM integer⟩

def tolls : Reader Tolls := fun json => do
  let keys ← fields ["demands", "links"] json
  return ⟨← keys.get "demands" names, ← keys.get "links" (list arcWeight)⟩

def failure : Reader OutageWeights := fun json => do
  let keys ← fields ["link", "risk", "weights", "junctions"] json
  return ⟨← keys.get? "link" arc, ← keys.get? "risk" name, ← keys.get "weights" (list arcWeight),
    ← keys.getD "junctions" (list junction) []⟩

/-- `usual` is its kind if it names none. -/
def certificate (usual : Option String := none) : Reader Certificate := fun json => do
  let .object pairs := json | refuse "it is not an object. Write one in braces."
  let withKeys (own : List String) (evidence : Fields → Except Refusal Evidence) := do
    let keys ← document "certificate" (["kind", "bound", "keep_routes", "carried_only"] ++ own) json
    let scope := ⟨← keys.getD "keep_routes" flag false, ← keys.getD "carried_only" flag false⟩
    return ⟨← keys.get "bound" integer, scope, ← evidence keys⟩
  let some kind := (← (Fields.mk pairs).get? "kind" name) <|> usual | refuse "the key \"kind\" is missing. Add it."
  match kind with
  | "link-weights" => withKeys ["weights", "junctions", "unit"] fun keys =>
    return .linkWeights (← keys.get? "weights" (list arcWeight)) (← keys.getD "junctions" (list junction) [])
      (← keys.getD "unit" integer 1)
  | "protection-weights" => withKeys ["weights", "junctions", "tolls", "failures", "unit"] fun keys =>
    return .protectionWeights (← keys.getD "weights" (list arcWeight) []) (← keys.getD "junctions" (list junction) [])
      (← keys.getD "tolls" (list tolls) []) (← keys.getD "failures" (list failure) []) (← keys.getD "unit" integer 1)
  | "clique" => withKeys ["demands"] fun keys => return .clique (← keys.get "demands" names)
  | "demand-weights" => withKeys ["weights", "cap"] fun keys =>
    return .demandWeights (← keys.get "weights" (list demandWeight)) (← keys.get "cap" integer)
  | "refutation" => withKeys ["span", "demands", "arcs", "steps", "edges"] fun keys =>
    return .refutation ⟨← keys.get "span" integer, ← keys.get "demands" names, ← keys.get "arcs" (list arc),
      ← keys.get "steps" (list inference), ← keys.getD "edges" (list integer) []⟩
  | "enumeration" => withKeys ["demands", "span", "at"] fun keys =>
    return .enumeration (← keys.get "demands" names) (← keys.get? "span" integer)
      ((← keys.get? "at" number).elim .beginning .instant)
  | kind => throw { cause := s!"{clipped kind} is no kind of certificate that this program knows.", unknown := true }

def subtotal : Reader Subtotal := fun json => do
  let keys ← fields ["demands", "at_least", "at"] json
  return ⟨← keys.get "demands" names, ← keys.get "at_least" number, (← keys.get? "at" number).elim .beginning .instant⟩

/-- Prices cannot bound the span, so a name that is no objective is rejected just as that one is. -/
def priceClaim : Reader PriceClaim := fun json => do
  let keys ← document "certificate"
    ["kind", "objective", "bound", "keep_routes", "carried_only", "weights", "junctions", "tolls", "subtotals"] json
  return {
    objective := (Objective.named (← keys.get "objective" name)).getD .span
    bound := ← keys.get "bound" number
    scope := ⟨← keys.getD "keep_routes" flag false, ← keys.getD "carried_only" flag false⟩
    evidence := ⟨← keys.getD "weights" (list arcWeight) [], ← keys.getD "junctions" (list junction) [],
      ← keys.getD "tolls" (list tolls) [], ← keys.getD "subtotals" (list subtotal) []⟩ }

/-- A certificate's own file has one bound of any kind, and perhaps further `prices`. -/
def certificateFile : Reader (Option Certificate × List PriceClaim) := fun json => do
  let .object pairs := json | refuse "it is not an object. Write one in braces."
  let first := Json.object (pairs.filter (·.1 ≠ "prices"))
  let (onSpan, prices) ← if (Fields.mk pairs).find "kind" matches .text "prices" then pure (none, [← priceClaim first])
    else pure (some (← certificate none first), [])
  return (onSpan, prices ++ (← (Fields.mk pairs).getD "prices" (list priceClaim) []))

def mostCarried : Reader MostCarried := fun json => do
  let keys ← fields ["at_most", "weights", "junctions", "refutations", "subtotals"] json
  return ⟨← keys.get "at_most" number, ← keys.get "weights" (list arcWeight),
    ← keys.getD "junctions" (list junction) [],
    ← keys.getD "refutations" (list (certificate "refutation")) [], ← keys.getD "subtotals" (list subtotal) []⟩

structure PlanFile where
  plan : Plan
  certificate : Option Certificate
  mostCarried : Option MostCarried
  prices : List PriceClaim
  doubts : List String

def planFile (lightpaths : Rows Lightpath) : Reader PlanFile := fun json => do
  let keys ← document "plan"
    ["lightpaths", "blocked", "certificate", "most_carried", "prices", "unmodelled", "caveats"] json
  return {
    plan := ⟨← keys.get "lightpaths" (rows lightpaths), ← keys.getD "blocked" names []⟩
    certificate := ← keys.get? "certificate" certificate
    mostCarried := ← keys.get? "most_carried" mostCarried
    prices := ← keys.getD "prices" (list priceClaim) []
    doubts := ← keys.getD "unmodelled" doubts [] }

end Read

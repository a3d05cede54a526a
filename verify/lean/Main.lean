import Program.Files
import Program.Report

/-! `slotproof-verified`: reads the files, calls `judge`, and prints its verdict. -/

def usage := "usage: slotproof-verified INSTANCE PLAN [OPTIONS]

Judge a plan and replay its certificate, with a checker that is proved right. The files are slotproof's JSON.

  --certificate FILE  Lower bounds, each in place of any in the plan on the same objective.
  --minimise LIST     The objectives, with commas between: span, cost, km, slot-hops or blocked.
  --allow-blocked     Accept demands that the plan lists as blocked.
  --keep-routes       Count a bound that holds only for the plan's own routes.
  --require-optimal   Fail unless the plan is certified optimal in the first objective.
  --json              Print the verdict as JSON.

Exit codes: 0 it holds, 1 it fails, 2 the input is wrong, 3 undecided."

structure Arguments where
  files : List String := []
  certificate : Option String := none
  objectives : List Objective := []
  request : Request := {}
  json : Bool := false

def objectivesIn (text : String) : Except Refusal (List Objective) := do
  let objectives ← (text.splitOn ",").mapM fun word =>
    (Objective.named (word.trimAscii.toString.toLower.replace "_" "-")).elim
      (refuse s!"{clipped word} is not an objective. Name span, cost, km, slot-hops or blocked.") pure
  if objectives.Nodup then return objectives else refuse "--minimise names an objective twice. Name each once."

def Arguments.parse (found : Arguments) : List String → Except Refusal Arguments
  | [] => .ok found
  | "--certificate" :: file :: rest => parse { found with certificate := file } rest
  | "--minimise" :: text :: rest => do parse { found with objectives := ← objectivesIn text } rest
  | "--allow-blocked" :: rest => parse { found with request.allowBlocked := true } rest
  | "--keep-routes" :: rest => parse { found with request.keepRoutes := true } rest
  | "--require-optimal" :: rest => parse { found with request.requireOptimal := true } rest
  | "--json" :: rest => parse { found with json := true } rest
  | word :: rest =>
    if word.startsWith "--" then refuse s!"{clipped word} is not an option, or lacks its value. See --help."
    else parse { found with files := found.files ++ [word] } rest

/-- It is `none` past the limit. A pipe has no size to ask for, so that shows only as it is read. -/
def readBounded (file : String) : IO (Option ByteArray) := do
  let size := (← System.FilePath.metadata file).byteSize.toNat
  if Json.mostBytes < size then return none
  let handle ← IO.FS.Handle.mk file .read
  let piece := 2 ^ 16
  let mut bytes := ByteArray.emptyWithCapacity size
  for _ in [0:Json.mostBytes / piece + 1] do
    let more ← handle.read piece.toUSize
    if more.isEmpty then break
    bytes := more.copySlice 0 bytes bytes.size more.size false
  return if Json.mostBytes < bytes.size then none else some bytes

/-- Reads a file, with the items under `longKey` read one by one. -/
def load {α ρ : Type} (file : String) (longKey : Option String) (item : Reader ρ) (read : Read.Rows ρ → Reader α) :
    ExceptT Refusal IO α :=
  ExceptT.adapt (fun refusal : Refusal =>
      { refusal with place := if refusal.place.isEmpty then file else s!"{file}: {refusal.place}" }) do
    let .ok bytes ← (readBounded file).toBaseIO | refuse "it cannot be read. Check its name and its permissions."
    let some bytes := bytes | refuse s!"it is past the limit of {Json.mostBytes} bytes. Is this the right file?"
    match Json.parse bytes longKey (.ok ([], 0)) (Read.row item) with
    | .ok (json, rows) => read rows json
    | .error cause => refuse cause

def bandDoubts (inst : Instance) (plan : Plan) : List String :=
  if plan.lightpaths.any (inst.ownBand · |>.isSome) && plan.lightpaths.any (·.band.isNone) then
    ["some lightpaths name a band and others none, so it is not known which meet"]
  else []

def run (words : List String) : ExceptT Refusal IO Outcome := do
  let arguments ← Arguments.parse {} words
  let [instanceFile, planFile] := arguments.files | refuse "give an instance and a plan. See --help."
  let (inst, doubts) ← load instanceFile "demands" Read.demand Read.instanceFile
  let file ← load planFile "lightpaths" Read.lightpath Read.planFile
  let given ← arguments.certificate.mapM (load · none pure fun _ => Read.certificateFile)
  let (certificate, prices) := given.getD (none, [])
  if let some undefined := arguments.objectives.find? (!inst.defines ·) then
    refuse s!"{undefined.name} is not defined: cost needs transceivers, and km a length for every link."
  let request := { arguments.request with
    certificate := certificate <|> file.certificate
    prices := prices.foldl (fun kept claim => kept.filter (·.objective ≠ claim.objective) ++ [claim]) file.prices
    mostCarried := file.mostCarried
    minimise := arguments.objectives.head? }
  match judge inst file.plan request with
  | .error (requirement, what) =>
    throw { cause := requirement.words, place := if what.isEmpty then instanceFile else s!"{instanceFile}: {what}" }
  | .ok verdict =>
    let doubts := doubts ++ file.doubts ++ if verdict.valid then bandDoubts inst file.plan else []
    let report : Report := { request, verdict, doubts }
    IO.println (if arguments.json then report.json.render else "\n".intercalate report.lines)
    -- The program is about to end, and to free a million lightpaths one by one takes a while.
    Runtime.forget (inst, file)
    return report.outcome

def main (words : List String) : IO UInt32 := do
  if words.contains "--help" || words.contains "-h" then IO.println usage; return 0
  match ← (run words).run with
  | .ok .holds => return 0
  | .ok .fails => return 1
  | .ok .undecided => return 3
  | .error refusal =>
    let place := if refusal.place.isEmpty then "" else s!"{refusal.place}: "
    IO.eprintln (Json.printable s!"{if refusal.unknown then "undecided" else "error"}: {place}{refusal.cause}")
    return if refusal.unknown then 3 else 2

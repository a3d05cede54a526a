/-! Instants and periods. Times are exact. -/

/-- A lifetime without `arrives` starts at `beginning`, and one without `departs` lasts until `never`. -/
inductive Time where
  | beginning
  | instant (value : Rat)
  | never
  deriving DecidableEq, Inhabited

def Time.notAfter : Time → Time → Bool
  | .beginning, _ | _, .never => true
  | .instant first, .instant second => first ≤ second
  | _, _ => false

instance : LE Time := ⟨fun first second => first.notAfter second⟩
instance : LT Time := ⟨fun first second => ¬second ≤ first⟩

structure Period where
  arrives : Time := .beginning
  departs : Time := .never
  deriving DecidableEq, Inhabited

/-- A period includes its arrival and not its departure. -/
def Period.Contains (period : Period) (time : Time) : Prop :=
  period.arrives ≤ time ∧ time < period.departs

instance : DecidableLE Time := fun first second => inferInstanceAs (Decidable (first.notAfter second = true))
instance : DecidableLT Time := fun first second => inferInstanceAs (Decidable ¬second ≤ first)
instance (period : Period) (time : Time) : Decidable (period.Contains time) :=
  inferInstanceAs (Decidable (_ ∧ _))

abbrev Period.IsEmpty (period : Period) : Prop := period.arrives = period.departs

def Period.Meets (first second : Period) : Prop :=
  ∃ time, first.Contains time ∧ second.Contains time

/-- The periods lead from one time to another, each starting where the one before it ends. -/
def Consecutive : Time → List Period → Time → Prop
  | start, [], finish => start = finish
  | start, period :: rest, finish =>
    period.arrives = start ∧ start ≤ period.departs ∧ Consecutive period.departs rest finish

def Period.TiledBy (whole : Period) (parts : List Period) : Prop :=
  ∃ inOrder, inOrder.Perm parts ∧ Consecutive whole.arrives inOrder whole.departs

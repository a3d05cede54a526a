import Checker.Bounds.Routes
import Checker.Bounds.Room

/-! A case of a refutation: what is assumed of the plans that it stands for, and what follows at once.

Demands are known by their position in the certificate. -/

/-- In each plan of the case, the demand takes one of `ways`, and starts from `first` up to, and not including,
`limit`. With its guard band it ends by the start of each demand in `above`. -/
structure Window where
  ways : List Way
  /-- The least size of the ways. -/
  size : Nat
  first : Nat
  limit : Nat
  /-- It starts at a multiple of this. -/
  align : Nat
  above : List Nat := []
  /-- The converse of `above`, which only says whom to look at again. -/
  below : List Nat := []
  deriving Inhabited

abbrev Case := Array Window

/-- With no way left, there is no start left either. -/
def Window.withWays (window : Window) (ways : List Way) : Window :=
  { window with ways, size := leastSize ways, limit := if ways.isEmpty then 0 else window.limit }

/-- The window narrowed by `top`, by the demands above it, and by its alignment. -/
def Window.narrowed (window : Window) (case : Case) (top : Nat) : Window :=
  let ceiling := window.above.foldl (fun least upper => min least case[upper]!.limit) (top + 1)
  let limit := min window.limit (ceiling - window.size)
  { window with
    first := padded window.first window.align
    limit := if limit = 0 then 0 else (limit - 1) / window.align * window.align + 1 }

def Case.raise (case : Case) (demands : List Nat) (first : Nat) : Case :=
  demands.foldl (fun case upper => case.set! upper { case[upper]! with first }) case

/-- Draws the consequences of a change to some demands. It gives the case, or `none` for one that holds no plan,
and the fuel that is left. -/
def Case.settle (top : Nat) : (fuel : Nat) → Case → (changed : List Nat) → Replay (Option Case × Nat)
  | 0, _, _ => .error .undecided
  | fuel + 1, case, [] => .ok (some case, fuel)
  | fuel + 1, case, demand :: changed =>
    if case.size ≤ demand then settle top fuel case changed else
    let window := case[demand]!.narrowed case top
    if window.limit ≤ window.first then .ok (none, fuel) else
    let uppers := window.above.filter (case[·]!.first < window.first + window.size)
    let lowers := window.below.filter fun lower => window.limit < case[lower]!.limit + case[lower]!.size
    settle top fuel (raise (case.set! demand window) uppers (window.first + window.size)) (lowers ++ uppers ++ changed)

/-- The window of every start that the demand's pin allows. -/
def Instance.window (inst : Instance) (top : Nat) (demand : Demand) (ways : List Way) : Window :=
  Window.withWays (ways := ways)
    { ways, size := 0, first := demand.start.getD 0, limit := demand.start.getD top + 1, align := inst.alignOf demand }

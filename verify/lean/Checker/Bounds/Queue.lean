/-! A leftist heap, for searches whose results are only hints. -/

inductive Queue (α : Type) where
  | empty
  | node (rank : Nat) (item : α) (left right : Queue α)

namespace Queue

variable {α : Type}

def rank : Queue α → Nat
  | .empty => 0
  | .node rank .. => rank

def balanced (item : α) (one other : Queue α) : Queue α :=
  if other.rank ≤ one.rank then .node (other.rank + 1) item one other else .node (one.rank + 1) item other one

@[specialize] def merge (before : α → α → Bool) : Queue α → Queue α → Queue α
  | .empty, queue | queue, .empty => queue
  | .node rank item left right, .node rank' item' left' right' =>
    if before item item' then balanced item left (merge before right (.node rank' item' left' right'))
    else balanced item' left' (merge before (.node rank item left right) right')

@[inline] def push (before : α → α → Bool) (queue : Queue α) (item : α) : Queue α :=
  merge before queue (.node 1 item .empty .empty)

end Queue

(set-logic QF_NRA)
(declare-const v0 Real) ; a
(assert (> v0 0))
(declare-const v1 Real) ; alpha
(assert (>= v1 0))
(declare-const v4 Real) ; v_star
(assert (> v4 0))
(declare-const v7 Real) ; Derivative(f(u_star), u_star)
(declare-const v8 Real) ; Derivative(g(u_star), u_star)
(assert (and
  (< (+ v0 (* (- 1) v1) (* (- 1) v4 v7)) 0)
  (distinct v8 0)
  (distinct (+ v0 (* (- 1) v1)) 0)
  (> (* v8 (+ v0 (* (- 1) v1))) 0)
  (<= (* v8 (+ v0 (* (- 1) v1))) 0)))
(check-sat)

(set-logic QF_NRA)
(declare-const v0 Real) ; a
(assert (> v0 0))
(declare-const v1 Real) ; alpha
(assert (> v1 0))
(declare-const v2 Real) ; b
(assert (> v2 0))
(declare-const v3 Real) ; c
(assert (> v3 0))
(declare-const v5 Real) ; q_1
(assert (> v5 0))
(declare-const v6 Real) ; q_2
(assert (> v6 0))
(define-fun v7 () Real 1.0) ; varepsilon_1, which a rescaling sets to 1
(define-fun v8 () Real 1.0) ; varepsilon_2, which a rescaling sets to 1
(declare-const v9 Real) ; x
(assert (>= v9 0))
(declare-const v10 Real) ; y
(assert (>= v10 0))
(declare-const v11 Real) ; z
(assert (>= v11 0))
(assert (and
  (>= (+ v9 (* (- 1) v10)) 0)
  (> (+ v2 (* (- 1) v3)) 0)
  (> (+ v0 (* (- 1) v1)) 0)
  (> (+ v10 v11) 0)
  (< (+ (* 2 v0 v10 v11) (* 2 v0 v11 v11) (* 4 v1 v1 v10) (* 4 v1 v1 v11) (* (- 4) v1 v5 v7 v10) (* (- 4) v1 v5 v7 v11) (* (- 2) v1 v9 v10) (* (- 2) v1 v9 v11) (* (- 2) v1 v10 v10) (* (- 4) v1 v10 v11) (* 4 v1 v10) (* (- 2) v1 v11 v11) (* 4 v1 v11) (* 2 v2 v10 v11) (* (- 2) v3 v10 v11) (* v5 v5 v7 v7 v10) (* v5 v5 v7 v7 v11) (* 2 v5 v7 v9 v10) (* 2 v5 v7 v9 v11) (* (- 2) v5 v7 v10) (* (- 2) v5 v7 v11) (* 2 v6 v8 v10 v11) (* 2 v6 v8 v11 v11) (* 2 v9 v9 v10) (* 2 v9 v9 v11) (* (- 2) v9 v10) (* (- 2) v9 v11) v10 v11) 0)))
(check-sat)

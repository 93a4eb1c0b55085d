(program 1.1.0 [(lam x (case (constr 0 x (con bool True)) (force (delay [(builtin addInteger) x])))) (con integer 7)])

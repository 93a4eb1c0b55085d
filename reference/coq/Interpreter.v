(** * The interpreter

    This is the program that becomes the engine [verified]. *)

From Lamdiff Require Export Closures.

(** [Done] and [Failed] hold the fuel that is left, and [Refused] the call for
    which there was none. [GaveUp] says nothing about the term: the gas ran out,
    or a variable was not bound. *)
Inductive answer :=
| Done (result : value) (fuel : N)
| Failed (why : reason) (fuel : N)
| Refused (function argument : value)
| GaveUp.

Definition and_then (first : answer) (rest : value -> N -> answer) : answer :=
  match first with
  | Done result fuel => rest result fuel
  | other => other
  end.

Notation "'do' v , fuel <- first ; rest" := (and_then first (fun v fuel => rest))
  (at level 200, v name, fuel name, first at level 100, rest at level 200).

(** Pays for one call and goes on, or refuses it. *)
Definition charge (function argument : value) (fuel : N) (rest : N -> answer) : answer :=
  if (fuel =? 0)%N then Refused function argument else rest (N.pred fuel).

Definition operate_on_values (op : operator) (first second : value) : computed :=
  match first, second with
  | Integer a, Integer b => on_integers op a b
  | Boolean a, Boolean b => on_booleans op a b
  | _, _ => Undefined TypeError
  end.

(** What the closure of a function keeps of the environment it is built in. *)
Definition policy := term -> env -> env.

Definition keep_all : policy := fun _ e => e.

(** [fuel] counts calls, and is part of the meaning of a run. [gas] bounds the
    depth of the recursion, and is there only because Coq's functions must end. *)
Fixpoint eval (capture : policy) (gas : nat) (fuel : N) (e : env) (t : term) : answer :=
  match gas with
  | 0 => GaveUp
  | S gas =>
      match t with
      | Var index => match lookup e index with Some v => Done v fuel | None => GaveUp end
      | Lam x body => Done (Closure x body (capture t e)) fuel
      | Fix f x body => Done (Recursive f x body (capture t e)) fuel
      | App f a =>
          do function, fuel <- eval capture gas fuel e f;
          do argument, fuel <- eval capture gas fuel e a;
          match function with
          | Closure _ body captured =>
              charge function argument fuel (fun fuel =>
                eval capture gas fuel (Bind argument captured) body)
          | Recursive _ _ body captured =>
              charge function argument fuel (fun fuel =>
                eval capture gas fuel (Bind argument (Bind function captured)) body)
          | _ => Failed TypeError fuel
          end
      | Let _ bound body =>
          do v, fuel <- eval capture gas fuel e bound;
          eval capture gas fuel (Bind v e) body
      | Int number => Done (Integer number) fuel
      | Bool truth => Done (Boolean truth) fuel
      | Op op a b =>
          do first, fuel <- eval capture gas fuel e a;
          do second, fuel <- eval capture gas fuel e b;
          match operate_on_values op first second with
          | Number number => Done (Integer number) fuel
          | Truth truth => Done (Boolean truth) fuel
          | Undefined why => Failed why fuel
          end
      | If c a b =>
          do condition, fuel <- eval capture gas fuel e c;
          match condition with
          | Boolean truth => eval capture gas fuel e (if truth then a else b)
          | _ => Failed TypeError fuel
          end
      | Con tag fields => eval_fields capture gas fuel e tag Empty fields
      | Match subject arms =>
          do v, fuel <- eval capture gas fuel e subject;
          match v with
          | Data tag fields =>
              match select tag (size fields) arms with
              | Some body => eval capture gas fuel (extend fields e) body
              | None => Failed NoMatch fuel
              end
          | _ => Failed TypeError fuel
          end
      end
  end
with eval_fields (capture : policy) (gas : nat) (fuel : N) (e : env)
                 (tag : name) (finished : env) (pending : list term) : answer :=
  match gas with
  | 0 => GaveUp
  | S gas =>
      match pending with
      | [] => Done (Data tag finished) fuel
      | next :: later =>
          do v, fuel <- eval capture gas fuel e next;
          eval_fields capture gas fuel e tag (Bind v finished) later
      end
  end.

(** Evaluates a whole program, with closures that keep their whole environment. *)
Definition eval_program (gas : nat) (fuel : N) (t : term) : answer :=
  eval keep_all gas fuel Empty t.

(** An answer in the words of the specification: the outcome and the number of calls. *)
Definition report (fuel : N) (a : answer) : option (outcome * N) :=
  match a with
  | Done result unused => Some (Value (decode result), fuel - unused)
  | Failed why unused => Some (Stuck why, fuel - unused)
  | Refused function argument => Some (OutOfFuel (decode function) (decode argument), fuel)
  | GaveUp => None
  end%N.

Definition interpret (gas : nat) (fuel : N) (t : term) : option (outcome * N) :=
  report fuel (eval_program gas fuel t).

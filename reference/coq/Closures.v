(** * Values, environments, and the terms they stand for *)

From Lamdiff Require Export Specification.

(** An environment lists the newest binding first. The fields of a constructor
    are kept in the same form, last field first, as an arm will bind them. *)
Inductive value :=
| Closure (parameter : name) (body : term) (captured : env)
| Recursive (self parameter : name) (body : term) (captured : env)
| Integer (number : Z)
| Boolean (truth : bool)
| Data (tag : name) (fields : env)
with env :=
| Empty
| Bind (newest : value) (older : env).

Fixpoint lookup (e : env) (index : nat) : option value :=
  match e with
  | Empty => None
  | Bind newest older => match index with 0 => Some newest | S index => lookup older index end
  end.

(** [counted] plus the number of bindings in [e]. Written so as to extract to a loop. *)
Fixpoint count (counted : nat) (e : env) : nat :=
  match e with
  | Empty => counted
  | Bind _ older => count (S counted) older
  end.

Definition size (e : env) : nat := count 0 e.

(** The bindings of [newer] in front of those of [e]. *)
Fixpoint extend (newer e : env) : env :=
  match newer with
  | Empty => e
  | Bind newest older => Bind newest (extend older e)
  end.

(** A closure decodes to its function with its environment, decoded in turn,
    substituted in. A binding is decoded only where the function mentions it. *)
Fixpoint decode (v : value) : term :=
  match v with
  | Closure x body captured => Lam x (substitute (decode_variable captured) 1 body)
  | Recursive f x body captured => Fix f x (substitute (decode_variable captured) 2 body)
  | Integer number => Int number
  | Boolean truth => Bool truth
  | Data tag fields => Con tag (decode_fields fields [])
  end
with decode_variable (e : env) (index : nat) {struct e} : option term :=
  match e with
  | Empty => None
  | Bind newest older =>
      match index with 0 => Some (decode newest) | S index => decode_variable older index end
  end
with decode_fields (fields : env) (later : list term) {struct fields} : list term :=
  match fields with
  | Empty => later
  | Bind newest older => decode_fields older (decode newest :: later)
  end.

(** The term that [t] stands for in the environment [e]. *)
Definition close (e : env) (t : term) : term := substitute (decode_variable e) 0 t.

(** A value is well formed when each closure in it binds every free variable of its function. *)
Fixpoint well_formed (v : value) : Prop :=
  match v with
  | Closure _ body captured => well_formed_env captured /\ scoped (1 + size captured) body = true
  | Recursive _ _ body captured =>
      well_formed_env captured /\ scoped (2 + size captured) body = true
  | Integer _ | Boolean _ => True
  | Data _ fields => well_formed_env fields
  end
with well_formed_env (e : env) : Prop :=
  match e with
  | Empty => True
  | Bind newest older => well_formed newest /\ well_formed_env older
  end.

(** [e] is well formed, and binds every free variable of [t]. *)
Definition covers (e : env) (t : term) : Prop := well_formed_env e /\ scoped (size e) t = true.

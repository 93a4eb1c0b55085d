(** * Only free variables matter, so a closure need keep no others *)

From Lamdiff Require Export Termination.

(** The variable [index] occurs free in [t]. *)
Fixpoint free (index : nat) (t : term) : bool :=
  match t with
  | Var other => other =? index
  | Lam _ body => free (1 + index) body
  | Fix _ _ body => free (2 + index) body
  | App a b | Op _ a b => free index a || free index b
  | Let _ bound body => free index bound || free (1 + index) body
  | Int _ | Bool _ => false
  | If c a b => free index c || free index a || free index b
  | Con _ fields => existsb (free index) fields
  | Match subject arms =>
      free index subject
      || existsb (fun '(Arm _ binders body) => free (length binders + index) body) arms
  end.

Lemma substitute_free one other t : forall depth,
  (forall index, free (depth + index) t = true -> one index = other index) ->
  substitute one depth t = substitute other depth t.
Proof.
  induction t using term_induction; intros depth Hagree; cbn [substitute free] in *;
    [| f_equal; auto 7 with bool ..].
  - destruct (Nat.ltb_spec index depth); [reflexivity|]. rewrite Hagree; [reflexivity|].
    apply Nat.eqb_eq. lia.
  - apply map_ext_in. intros field Hin. apply H; [assumption|]. intros index Hfree.
    apply Hagree, existsb_exists. eauto.
  - apply map_ext_in. intros [] Hin. f_equal. apply (H _ _ _ Hin). intros index Hfree.
    apply Hagree, orb_true_iff. right. apply existsb_exists.
    eexists. split; [exact Hin|]. cbn. now rewrite Nat.add_assoc.
Qed.

(** [e] and [e'] hold the same value for each free variable of [t]. *)
Definition agree_on (t : term) (e e' : env) : Prop :=
  forall index, free index t = true -> lookup e index = lookup e' index.

Lemma close_agree t e e' : agree_on t e e' -> close e t = close e' t.
Proof.
  intros Hagree. apply substitute_free. intros index Hfree.
  now rewrite !decode_variable_lookup, Hagree.
Qed.

(** What a trimmed closure holds where its function does not look. *)
Definition blank : value := Boolean false.

(** Blanks each binding of [e] whose index is not [needed]. *)
Fixpoint mask (needed : nat -> bool) (e : env) : env :=
  match e with
  | Empty => Empty
  | Bind newest older =>
      Bind (if needed 0 then newest else blank) (mask (fun index => needed (S index)) older)
  end.

Definition keep_free : policy := fun t => mask (fun index => free index t).

(** The interpreter whose closures are trimmed. *)
Definition interpret_trimmed (gas : nat) (fuel : N) (t : term) : option (outcome * N) :=
  report fuel (eval keep_free gas fuel Empty t).

Lemma lookup_mask e : forall needed index,
  lookup (mask needed e) index
  = option_map (fun v => if needed index then v else blank) (lookup e index).
Proof. induction e as [|v e IH]; intros needed [|index]; cbn; now rewrite ?IH. Qed.

Lemma size_mask e : forall needed, size (mask needed e) = size e.
Proof. induction e; intros; cbn [mask]; rewrite ?size_bind; auto. Qed.

Lemma well_formed_mask e : forall needed, well_formed_env e -> well_formed_env (mask needed e).
Proof. induction e; intros needed []; cbn; [|destruct (needed 0)]; cbn; auto. Qed.

Lemma keep_free_faithful : faithful keep_free.
Proof.
  intros t e [He Hscoped]. unfold keep_free. split.
  - split; [now apply well_formed_mask | now rewrite size_mask].
  - apply close_agree. intros index Hfree. rewrite lookup_mask, Hfree. now destruct lookup.
Qed.

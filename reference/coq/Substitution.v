(** * Facts about scope and substitution *)

From Coq Require Export Lia.
From Lamdiff Require Export Specification.

Definition arm_body '(Arm _ _ body) : term := body.

(** Induction on terms, with a hypothesis for each field and each arm. *)
Lemma term_induction (P : term -> Prop) :
  (forall index, P (Var index)) ->
  (forall x body, P body -> P (Lam x body)) ->
  (forall f x body, P body -> P (Fix f x body)) ->
  (forall f a, P f -> P a -> P (App f a)) ->
  (forall x bound body, P bound -> P body -> P (Let x bound body)) ->
  (forall number, P (Int number)) ->
  (forall truth, P (Bool truth)) ->
  (forall op a b, P a -> P b -> P (Op op a b)) ->
  (forall c a b, P c -> P a -> P b -> P (If c a b)) ->
  (forall tag fields, (forall t, In t fields -> P t) -> P (Con tag fields)) ->
  (forall subject arms,
      P subject -> (forall tag binders body, In (Arm tag binders body) arms -> P body) ->
      P (Match subject arms)) ->
  forall t, P t.
Proof.
  intros Hvar Hlam Hfix Happ Hlet Hint Hbool Hop Hif Hcon Hmatch.
  fix IH 1. intros [ | | | | | | | | | tag fields | subject arms].
  - apply Hvar.
  - apply Hlam, IH.
  - apply Hfix, IH.
  - apply Happ; apply IH.
  - apply Hlet; apply IH.
  - apply Hint.
  - apply Hbool.
  - apply Hop; apply IH.
  - apply Hif; apply IH.
  - apply Hcon, Forall_forall. induction fields; constructor; [apply IH | assumption].
  - assert (Hall : Forall (fun a => P (arm_body a)) arms)
      by (induction arms as [|[]]; constructor; [apply IH | assumption]).
    apply Hmatch; [apply IH|]. intros ? ? ? Hin. exact (proj1 (Forall_forall _ _) Hall _ Hin).
Qed.

(** Turns boolean facts about scope, in the goal and the hypotheses, into propositions. *)
Ltac split_scope :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_true_iff in H as [? ?]
  | H : forallb _ _ = true |- _ => rewrite forallb_forall in H
  | H : (_ <? _) = true |- _ => apply Nat.ltb_lt in H
  | |- _ && _ = true => apply andb_true_iff; split
  | |- forallb _ _ = true => apply forallb_forall
  | |- (_ <? _) = true => apply Nat.ltb_lt
  end.

(** Specializes what is known of all arms to the one that [Hin] names. *)
Ltac this_arm Hin :=
  match goal with H : forall a : arm, In a _ -> _ |- _ => specialize (H _ Hin); cbn in H end.

Lemma scoped_weaken t : forall depth deeper,
  scoped depth t = true -> depth <= deeper -> scoped deeper t = true.
Proof.
  induction t using term_induction; cbn [scoped]; intros depth deeper Hscoped Hle; split_scope;
    eauto with arith; try lia.
  intros [] Hin. this_arm Hin. eauto with arith.
Qed.

(** Substitution leaves alone a term that has no free variable. *)
Lemma substitute_scoped replacement t : forall depth,
  scoped depth t = true -> substitute replacement depth t = t.
Proof.
  induction t using term_induction; cbn [scoped substitute]; intros depth Hscoped;
    [now rewrite Hscoped | split_scope; f_equal; auto ..].
  - rewrite <- map_id. apply map_ext_in. auto.
  - rewrite <- map_id. apply map_ext_in. intros [] Hin. this_arm Hin. f_equal. eauto.
Qed.

(** Everything that [replacement] puts in is closed. *)
Definition closed_range (replacement : nat -> option term) : Prop :=
  forall index v, replacement index = Some v -> closed v.

(** Replacing the outer [width] variables by closed terms takes them out of scope. *)
Lemma scoped_substitute replacement width t :
  closed_range replacement -> (forall index, index < width -> replacement index <> None) ->
  forall depth, scoped (depth + width) t = true ->
  scoped depth (substitute replacement depth t) = true.
Proof.
  intros Hclosed Hdefined.
  induction t using term_induction; cbn [scoped substitute]; intros depth Hscoped; split_scope;
    auto.
  - destruct (index <? depth) eqn:Hbound; [exact Hbound|]. apply Nat.ltb_ge in Hbound.
    destruct (replacement (index - depth)) eqn:Hfound.
    + apply scoped_weaken with 0; [exact (Hclosed _ _ Hfound) | lia].
    + apply Hdefined in Hfound; [contradiction | lia].
  - intros ? (field & <- & Hin)%in_map_iff. auto.
  - intros ? ([] & <- & Hin)%in_map_iff. this_arm Hin. rewrite Nat.add_assoc in *. eauto.
Qed.

(** Substituting for the outer variables and then for the [width] inner ones is
    substituting for all of them at once. *)
Lemma substitute_twice inner outer both width t :
  closed_range outer ->
  (forall index, index < width -> both index = inner index) ->
  (forall index, inner (width + index) = None /\ both (width + index) = outer index) ->
  forall depth,
  substitute inner depth (substitute outer (depth + width) t) = substitute both depth t.
Proof.
  intros Hclosed Hinner Houter.
  induction t using term_induction; intros depth; cbn [substitute];
    [| f_equal; rewrite ?Nat.add_assoc, ?map_map; auto using map_ext_in ..].
  - destruct (Nat.ltb_spec index (depth + width)).
    + cbn [substitute]. destruct (Nat.ltb_spec index depth); [|rewrite Hinner by lia]; reflexivity.
    + destruct (Houter (index - (depth + width))) as [Hnone Hsame].
      replace (width + _) with (index - depth) in Hnone, Hsame by lia.
      assert (Hfree : (index <? depth) = false) by (apply Nat.ltb_ge; lia).
      rewrite Hfree, Hsame. destruct (outer _) eqn:Hfound.
      * apply substitute_scoped, scoped_weaken with 0; [exact (Hclosed _ _ Hfound) | lia].
      * cbn [substitute]. now rewrite Hfree, Hnone.
  - apply map_ext_in. intros [] Hin. rewrite Nat.add_assoc. f_equal. eauto.
Qed.

Lemma select_in tag arity arms body :
  select tag arity arms = Some body ->
  exists candidate binders, In (Arm candidate binders body) arms /\ length binders = arity.
Proof.
  induction arms as [|[candidate binders other] arms IH]; cbn [select In]; [discriminate|].
  destruct (_ && _) eqn:Hfits.
  - intros [= ->]. apply andb_true_iff in Hfits as [_ ?%Nat.eqb_eq]. eauto.
  - intros (? & ? & ? & ?)%IH. eauto.
Qed.

(** The arms of a [Match] at the top of a term, after substitution. *)
Definition substitute_arms (replacement : nat -> option term) : list arm -> list arm :=
  map (fun '(Arm tag binders body) =>
         Arm tag binders (substitute replacement (length binders + 0) body)).

(** Substitution does not change which arm is taken. *)
Lemma select_substitute replacement tag arity arms :
  select tag arity (substitute_arms replacement arms)
  = option_map (substitute replacement arity) (select tag arity arms).
Proof.
  induction arms as [|[candidate binders body] arms IH]; cbn; [reflexivity|].
  destruct (_ && _) eqn:Hfits; [|exact IH].
  apply andb_true_iff in Hfits as [_ <-%Nat.eqb_eq]. now rewrite Nat.add_0_r.
Qed.

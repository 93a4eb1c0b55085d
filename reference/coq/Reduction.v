(** * Sequences of steps: how they compose, and that they are determined *)

From Coq Require Export Lia.
From Lamdiff Require Export Specification.

#[export] Hint Constructors is_value : core.

Lemma reduces_trans t m u n v : reduces t m u -> reduces u n v -> reduces t (m + n) v.
Proof.
  induction 1; intros Hrest.
  - exact Hrest.
  - eapply reduces_silent; eauto.
  - rewrite <- N.add_assoc. eapply reduces_call; eauto.
Qed.

Lemma reduces_inside around t calls u :
  ready around -> reduces t calls u -> reduces (plug around t) calls (plug around u).
Proof.
  intros Hready. induction 1 as [|? ? ? ? Hstep|? ? ? ? ? ? Hstep].
  - constructor.
  - eapply reduces_silent; [exact (step_inside _ _ _ Hready Hstep) | assumption].
  - eapply reduces_call; [exact (step_inside _ _ _ Hready Hstep) | assumption].
Qed.

Lemma value_has_no_step t act : step t act -> ~ is_value t.
Proof.
  induction 1 as [t act Hcontracts | around]; intros Hvalue.
  - destruct Hcontracts; inversion Hvalue.
  - destruct around; inversion Hvalue. eapply IHstep, Forall_elt. eassumption.
Qed.

Lemma contracts_deterministic t a b : contracts t a -> contracts t b -> a = b.
Proof.
  intros [] Hother; inversion Hother; subst; solve [reflexivity | exfalso; unfold not in *; eauto].
Qed.

(** A rule fires only when no operand has work left. *)
Lemma contracts_operand around t act : contracts (plug around t) act -> is_value t.
Proof. destruct around; inversion 1; subst; auto. Qed.

(** A list has only one first element that is not a value. *)
Lemma first_unfinished before t after : forall before' t' after',
  before ++ t :: after = before' ++ t' :: after' ->
  Forall is_value before -> Forall is_value before' -> ~ is_value t -> ~ is_value t' ->
  before = before' /\ t = t' /\ after = after'.
Proof.
  induction before as [|v before IH]; intros [|v' before'] t' after' [= <- Hrest] Hall Hall' Ht Ht';
    inversion_clear Hall; inversion_clear Hall'; try tauto.
  destruct (IH _ _ _ Hrest) as (-> & -> & ->); auto.
Qed.

(** A term has only one operand whose turn it is. *)
Lemma plug_unique around t around' t' :
  plug around t = plug around' t' -> ready around -> ready around' ->
  ~ is_value t -> ~ is_value t' -> around = around' /\ t = t'.
Proof.
  destruct around, around'; cbn; intros [=] ? ? ? ?; subst; try tauto.
  edestruct first_unfinished as (-> & -> & ->); eauto.
Qed.

Lemma step_deterministic t a : step t a -> forall b, step t b -> a = b.
Proof.
  induction 1 as [t a Hcontracts | around t a Hready Hstep IH]; intros b Hother.
  - destruct Hother as [|? ? ? _ Hstep]; [eauto using contracts_deterministic|].
    destruct (value_has_no_step _ _ Hstep). eauto using contracts_operand.
  - inversion Hother as [|around' t' a' Hready' Hstep' Hsame]; subst.
    + destruct (value_has_no_step _ _ Hstep). eauto using contracts_operand.
    + apply plug_unique in Hsame as [-> ->]; eauto using value_has_no_step. f_equal. auto.
Qed.

(** Closes the goal, or simplifies it, when one term is said to do two things. *)
Ltac same_step :=
  match goal with
  | Hstep : step ?t _, Hvalue : is_value ?t |- _ => destruct (value_has_no_step _ _ Hstep Hvalue)
  | Ha : step ?t ?a, Hb : step ?t ?b |- _ =>
      let Hsame := fresh in
      pose proof (step_deterministic _ _ Ha _ Hb) as Hsame; clear Hb; inversion Hsame; subst
  end.

(** Of two sequences from one term, one continues the other. *)
Lemma reduces_linear t m u : reduces t m u -> forall n v, reduces t n v ->
  exists more, (reduces u more v /\ n = m + more \/ reduces v more u /\ m = n + more)%N.
Proof.
  intros Hfirst. pose proof Hfirst as Hwhole.
  induction Hfirst as [|? ? ? ? ? Hrest IH|? ? ? ? ? ? ? Hrest IH]; intros n v Hsecond;
    [now exists n; left | ..].
  all: destruct Hsecond as [|? ? ? ? ? Hrest'|? ? ? ? ? ? ? Hrest'];
    [eexists; right; split; [exact Hwhole | reflexivity] | same_step ..].
  all: destruct (IH Hrest _ _ Hrest') as (more & [[? ?]|[? ?]]); exists more; [left|right];
    split; auto; lia.
Qed.

(** Nothing follows the end of a run, except a call that the fuel did not allow. *)
Lemma runs_deterministic fuel t o calls o' calls' :
  runs fuel t o calls -> runs fuel t o' calls' -> o = o' /\ calls = calls'.
Proof.
  intros [? ? Ha|? ? ? Ha|? ? ? ? Ha] [? ? Hb|? ? ? Hb|? ? ? ? Hb];
    destruct (reduces_linear _ _ _ Ha _ _ Hb) as (more & [[Hmore ?]|[Hmore ?]]); clear Ha Hb;
    destruct Hmore; repeat same_step; solve [lia | split; [reflexivity | lia]].
Qed.

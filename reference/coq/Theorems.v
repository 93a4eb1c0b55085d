(** * What is proved

    Each statement covers the whole language. [scripts/verify-reference] checks
    that none rests on an assumption. *)

From Lamdiff Require Import Environments Trimming.

(** ** The specification *)

(** A term can do at most one thing next. *)
Theorem reduction_is_deterministic : forall t a b, step t a -> step t b -> a = b.
Proof. eauto using step_deterministic. Qed.

(** For each amount of fuel, a closed term has exactly one outcome and one number of calls. *)
Theorem every_program_has_one_outcome : forall fuel t,
  closed t ->
  exists o calls, forall o' calls', runs fuel t o' calls' <-> o' = o /\ calls' = calls.
Proof.
  intros fuel t Hclosed. destruct (interpret_total fuel t Hclosed) as (gas & o & calls & Hrun).
  assert (runs fuel t o calls) by eauto using interpret_sound.
  exists o, calls. split; [eauto using runs_deterministic | now intros [-> ->]].
Qed.

(** Small steps and big steps reach the same value, with the same number of calls. *)
Theorem small_step_iff_big_step : forall t calls v,
  closed t -> reduces t calls v /\ is_value v <-> big t calls v.
Proof. split; [intros []; now apply reduces_big | apply big_reduces]. Qed.

(** ** Environments and closures *)

(** Evaluation in a well-formed environment builds only well-formed closures. *)
Theorem closures_stay_well_formed : forall e t calls v,
  covers e t -> evaluates e t calls v -> well_formed v.
Proof. intros * Hcovers Hevaluates. apply (evaluates_big _ _ _ _ Hevaluates Hcovers). Qed.

(** A well-formed value decodes to a closed value of the specification. *)
Theorem decoding_gives_closed_values : forall v,
  well_formed v -> closed (decode v) /\ is_value (decode v).
Proof. split; [now apply decode_yields_closed | apply decode_is_value]. Qed.

(** What the environment semantics finds decodes to what substitution finds. *)
Theorem environments_are_sound : forall e t calls v,
  covers e t -> evaluates e t calls v -> big (close e t) calls (decode v).
Proof. intros * Hcovers Hevaluates. apply (evaluates_big _ _ _ _ Hevaluates Hcovers). Qed.

(** What substitution finds, the environment semantics finds too, up to decoding. *)
Theorem environments_are_complete : forall e t calls u,
  covers e t -> big (close e t) calls u -> exists v, evaluates e t calls v /\ decode v = u.
Proof. intros * ? []%big_reduces. now apply reduces_evaluates. Qed.

(** ** The interpreter *)

(** More gas never changes an answer. *)
Theorem interpreter_is_monotonic_in_gas : forall gas more fuel t result,
  gas <= more -> interpret gas fuel t = Some result -> interpret more fuel t = Some result.
Proof.
  unfold interpret, eval_program. intros * Hle Hrun.
  rewrite (eval_gas_monotonic _ _ _ _ _ _ Hle); [assumption|]. intros Hsame. now rewrite Hsame in Hrun.
Qed.

(** More fuel changes no outcome but running out of it, and no count of calls. *)
Theorem interpreter_is_monotonic_in_fuel : forall gas fuel extra t o calls,
  interpret gas fuel t = Some (o, calls) -> (forall f a, o <> OutOfFuel f a) ->
  interpret gas (fuel + extra) t = Some (o, calls).
Proof.
  unfold interpret, eval_program. intros * Hrun Henough.
  pose proof (proj1 (more_fuel keep_all extra gas) fuel Empty t) as Hmore.
  destruct (eval keep_all gas fuel Empty t); try discriminate; injection Hrun as <- <-;
    [rewrite Hmore; cbn; do 2 f_equal; lia .. | now edestruct Henough].
Qed.

(** The interpreter returns exactly the values of the environment semantics, and
    spends one unit of fuel for each call. *)
Theorem interpreter_is_sound_and_complete : forall e t calls unused v,
  evaluates e t calls v <-> exists gas, eval keep_all gas (calls + unused) e t = Done v unused.
Proof.
  split.
  - intros Hevaluates. destruct (evaluates_eval _ _ _ _ Hevaluates unused) as [gas ?]. eauto.
  - intros [gas (made & ? & ?)%eval_evaluates]. now replace calls with made by lia.
Qed.

(** The main theorem. What the interpreter reports is what the specification does:
    the value, the reason for being stuck, or the call for which there was no
    fuel; and in each case the number of calls. *)
Theorem interpreter_meets_specification : forall fuel t o calls,
  closed t -> runs fuel t o calls <-> exists gas, interpret gas fuel t = Some (o, calls).
Proof. exact interpret_exact. Qed.

(** On a closed term the interpreter gives up only for lack of gas. *)
Theorem interpreter_answers_given_gas : forall fuel t,
  closed t ->
  exists enough o calls, forall gas, enough <= gas -> interpret gas fuel t = Some (o, calls).
Proof. exact interpret_total. Qed.

(** ** Trimming *)

(** Changing variables that are not free in a term changes nothing that is reported of it. *)
Theorem evaluation_ignores_other_variables : forall fuel e e' t o calls,
  covers e t -> covers e' t -> agree_on t e e' ->
  (exists gas, report fuel (eval keep_all gas fuel e t) = Some (o, calls))
  <-> (exists gas, report fuel (eval keep_all gas fuel e' t) = Some (o, calls)).
Proof.
  intros * ? ? Hagree. rewrite <- !(eval_exact _ keep_all_faithful) by assumption.
  now rewrite (close_agree _ _ _ Hagree).
Qed.

(** A trimmed closure keeps nothing of a variable that is not free in its function. *)
Theorem trimming_drops_other_variables : forall t e index v,
  free index t = false -> lookup (keep_free t e) index = Some v -> v = blank.
Proof.
  unfold keep_free. intros * Hfree. rewrite lookup_mask, Hfree. destruct lookup; now intros [=].
Qed.

(** The interpreter that trims its closures reports what the plain one does. *)
Theorem trimming_changes_no_outcome : forall fuel t o calls,
  closed t ->
  (exists gas, interpret_trimmed gas fuel t = Some (o, calls))
  <-> (exists gas, interpret gas fuel t = Some (o, calls)).
Proof.
  intros * Hcovers%covers_closed. unfold interpret_trimmed, interpret, eval_program.
  now rewrite <- (eval_exact _ keep_free_faithful), <- (eval_exact _ keep_all_faithful).
Qed.

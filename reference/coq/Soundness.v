(** * What the interpreter reports is what the specification does *)

From Lamdiff Require Export Decoding Interpreter.

(** A policy is faithful when what it keeps serves the function as well as the
    whole environment would. *)
Definition faithful (capture : policy) : Prop :=
  forall t e, covers e t -> covers (capture t e) t /\ close (capture t e) t = close e t.

Lemma keep_all_faithful : faithful keep_all.
Proof. now split. Qed.

(** What an answer claims about the reduction of [t], which started with [fuel]. *)
Definition describes (fuel : N) (t : term) (a : answer) : Prop :=
  match a with
  | Done v unused =>
      exists calls, fuel = (calls + unused)%N /\ reduces t calls (decode v) /\ well_formed v
  | Failed why unused =>
      exists calls u, fuel = (calls + unused)%N /\ reduces t calls u /\ step u (Fault why)
  | Refused function argument =>
      exists u next, reduces t fuel u /\ step u (Call (decode function) (decode argument) next)
  | GaveUp => True
  end.

Lemma describes_done fuel t v : t = decode v -> well_formed v -> describes fuel t (Done v fuel).
Proof. intros -> ?. exists 0%N. auto using reduces_refl. Qed.

Lemma describes_fault fuel t why : contracts t (Fault why) -> describes fuel t (Failed why fuel).
Proof. exists 0%N, t. auto using reduces_refl, step_here. Qed.

Lemma describes_after t calls u fuel a :
  reduces t calls u -> describes fuel u a -> describes (calls + fuel) t a.
Proof.
  intros Hfirst. destruct a; cbn.
  - intros (more & -> & ? & ?). exists (calls + more)%N. eauto using reduces_trans, N.add_assoc.
  - intros (more & w & -> & ? & ?). exists (calls + more)%N, w.
    eauto using reduces_trans, N.add_assoc.
  - intros (w & next & ? & ?). eauto using reduces_trans.
  - trivial.
Qed.

Lemma describes_silent t next fuel a :
  contracts t (Silent next) -> describes fuel next a -> describes fuel t a.
Proof.
  intros ?. apply (describes_after _ 0). eauto using reduces_silent, step_here, reduces_refl.
Qed.

Lemma describes_charge t function argument next fuel rest :
  contracts t (Call (decode function) (decode argument) next) ->
  (forall fuel, describes fuel next (rest fuel)) ->
  describes fuel t (charge function argument fuel rest).
Proof.
  intros Hcall%step_here Hrest. unfold charge. destruct (N.eqb_spec fuel 0) as [->|].
  - exists t, next. auto using reduces_refl.
  - replace fuel with (1 + 0 + N.pred fuel)%N at 1 by lia.
    eauto using describes_after, reduces_call, reduces_refl.
Qed.

(** Evaluating an operand and going on is reducing inside a frame. *)
Lemma describes_operand around t fuel first rest :
  ready around -> describes fuel t first ->
  (forall v fuel, well_formed v -> describes fuel (plug around (decode v)) (rest v fuel)) ->
  describes fuel (plug around t) (and_then first rest).
Proof.
  intros Hready Hfirst Hrest. destruct first; cbn [and_then].
  - destruct Hfirst as (calls & -> & ? & ?). eauto using describes_after, reduces_inside.
  - destruct Hfirst as (calls & u & -> & ? & Hstep). exists calls, (plug around u).
    apply (step_inside around) in Hstep; auto using reduces_inside.
  - destruct Hfirst as (u & next & ? & Hstep). exists (plug around u), (plug around next).
    apply (step_inside around) in Hstep; auto using reduces_inside.
  - exact I.
Qed.

Lemma operate_decode op a b : operate op (decode a) (decode b) = operate_on_values op a b.
Proof. now destruct a, b. Qed.

Section Soundness.

Variable capture : policy.
Hypothesis capture_faithful : faithful capture.

Definition eval_is_sound (gas : nat) : Prop := forall fuel e t,
  covers e t -> describes fuel (close e t) (eval capture gas fuel e t).

Definition eval_fields_is_sound (gas : nat) : Prop := forall fuel e tag finished pending,
  covers e (Con tag pending) -> well_formed_env finished ->
  describes fuel (Con tag (rev (decode_all finished) ++ map (close e) pending))
            (eval_fields capture gas fuel e tag finished pending).

(** Steps over the evaluation of the operand in the hole of [around], and names its value. *)
Tactic Notation "operand" uconstr(around) "by" constr(IH) "as" ident(v) :=
  refine (describes_operand around _ _ _ _ _ _ _); [cbn; auto | apply IH; covering | intros v ? ?];
  cbn [plug].

Ltac wrong_type rule := apply describes_fault, rule; solve [auto | discriminate].

Lemma eval_sound_step gas : eval_is_sound gas -> eval_fields_is_sound gas -> eval_is_sound (S gas).
Proof.
  intros IH IHfields fuel e t Hcovers. destruct (capture_faithful _ _ Hcovers) as [Hkept Hsame].
  destruct t; cbn [eval].
  - destruct (lookup e index) eqn:Hfound; [|exact I].
    apply describes_done; [now apply close_variable | eapply lookup_well_formed, Hfound; covering].
  - now apply describes_done.
  - now apply describes_done.
  - operand (InFunction _) by IH as function. operand (InArgument _) by IH as argument.
    destruct function; [| | wrong_type call_other ..].
    + eapply describes_charge; [apply contracts_closure | intros; apply IH]; covering.
    + eapply describes_charge; [apply contracts_recursive | intros; apply IH]; covering.
  - operand (InBound _ _) by IH as v. eapply describes_silent; [now constructor|].
    rewrite (instantiate_close (Bind v Empty)) by covering. apply IH. cbn [extend]. covering.
  - now apply describes_done.
  - now apply describes_done.
  - operand (InFirst _ _) by IH as a. operand (InSecond _ _) by IH as b.
    pose proof (op_values op _ _ (decode_is_value a) (decode_is_value b)) as Hrule.
    rewrite operate_decode in Hrule. destruct (operate_on_values op a b);
      [apply (describes_silent _ _ _ _ Hrule); now apply describes_done .. | now apply describes_fault].
  - operand (InCondition _ _) by IH as v. destruct v; try wrong_type if_other.
    eapply describes_silent; [constructor|]. destruct truth; apply IH; covering.
  - now apply (IHfields _ _ _ Empty).
  - operand (InSubject (substitute_arms _ _)) by IH as v. destruct v; try wrong_type match_other.
    rewrite decode_data.
    pose proof (match_con tag _ (substitute_arms (decode_variable e) arms)
                          (decoded_fields_are_values fields)) as Hrule.
    rewrite select_substitute, rev_length, rev_involutive, decode_all_length in Hrule.
    destruct (select _ _ arms) eqn:Hselected; [|now apply describes_fault].
    apply (describes_silent _ _ _ _ Hrule). rewrite instantiate_close by covering.
    eauto using covers_arm.
Qed.

Lemma eval_fields_sound_step gas :
  eval_is_sound gas -> eval_fields_is_sound gas -> eval_fields_is_sound (S gas).
Proof.
  intros IH IHfields fuel e tag finished [|next later] Hcovers Hfinished; cbn [eval_fields map].
  - apply describes_done; [now rewrite decode_data, app_nil_r | assumption].
  - operand (InField _ _ _) by IH as v.
    change (decode v :: ?rest) with ([decode v] ++ rest). rewrite app_assoc.
    apply (IHfields _ _ _ (Bind v finished)); covering.
Qed.

Lemma eval_sound gas : eval_is_sound gas.
Proof.
  enough (eval_is_sound gas /\ eval_fields_is_sound gas) by tauto.
  induction gas as [|gas []]; [easy | auto using eval_sound_step, eval_fields_sound_step].
Qed.

End Soundness.

Lemma report_sound fuel t a o calls :
  describes fuel t a -> report fuel a = Some (o, calls) -> runs fuel t o calls.
Proof.
  intros Hdescribes Hreport. destruct a; try discriminate; injection Hreport as <- <-.
  - destruct Hdescribes as (made & -> & ? & _). rewrite N.add_sub. constructor; auto. lia.
  - destruct Hdescribes as (made & u & -> & ? & ?). rewrite N.add_sub. econstructor; eauto. lia.
  - destruct Hdescribes as (u & next & ? & ?). econstructor; eauto.
Qed.

Lemma interpret_sound gas fuel t o calls :
  closed t -> interpret gas fuel t = Some (o, calls) -> runs fuel t o calls.
Proof.
  intros Hclosed. apply report_sound. rewrite <- (close_closed t Hclosed) at 1.
  now apply (eval_sound _ keep_all_faithful), covers_closed.
Qed.

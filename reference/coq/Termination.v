(** * Gas and fuel: more of either changes no answer, and enough gas always gives one *)

From Lamdiff Require Export Soundness.

(** [later] is [earlier], unless [earlier] gave up. *)
Definition improves (earlier later : answer) : Prop := earlier <> GaveUp -> later = earlier.

Lemma improves_and_then first first' rest rest' :
  improves first first' -> (forall v fuel, improves (rest v fuel) (rest' v fuel)) ->
  improves (and_then first rest) (and_then first' rest').
Proof.
  intros Hfirst Hrest Hanswer. rewrite Hfirst by (intros ->; now apply Hanswer).
  destruct first; auto. now apply Hrest.
Qed.

(** Follows both runs of one rule of [eval] in step; [sequence] is the lemma for [and_then]. *)
Ltac in_lockstep sequence :=
  repeat first
    [ solve [auto]
    | apply sequence; [solve [auto] | intros ? ?]
    | match goal with |- _ (match ?x with _ => _ end) _ => destruct x end ].

Lemma more_gas capture gas : forall more, gas <= more ->
  (forall fuel e t, improves (eval capture gas fuel e t) (eval capture more fuel e t))
  /\ (forall fuel e tag finished pending,
        improves (eval_fields capture gas fuel e tag finished pending)
                 (eval_fields capture more fuel e tag finished pending)).
Proof.
  assert (forall a, improves a a) by easy.
  induction gas as [|gas IH]; [easy|]. intros [|more] Hle; [lia|].
  destruct (IH more) as [IHeval IHfields]; [lia|].
  split; intros; cbn [eval eval_fields]; unfold charge; in_lockstep improves_and_then.
Qed.

Lemma eval_gas_monotonic capture gas more fuel e t :
  gas <= more -> improves (eval capture gas fuel e t) (eval capture more fuel e t).
Proof. intros Hle. now apply more_gas. Qed.

(** [later] is what [earlier] becomes with [extra] fuel, if the fuel was already enough. *)
Definition refuelled (extra : N) (earlier later : answer) : Prop :=
  match earlier with
  | Done v unused => later = Done v (unused + extra)
  | Failed why unused => later = Failed why (unused + extra)
  | Refused _ _ | GaveUp => True
  end.

Lemma refuelled_and_then extra first first' rest rest' :
  refuelled extra first first' ->
  (forall v fuel, refuelled extra (rest v fuel) (rest' v (fuel + extra)%N)) ->
  refuelled extra (and_then first rest) (and_then first' rest').
Proof. intros Hfirst Hrest. destruct first; cbn in *; subst; cbn; auto. Qed.

Lemma refuelled_charge extra function argument fuel rest :
  (forall fuel, refuelled extra (rest fuel) (rest (fuel + extra)%N)) ->
  refuelled extra (charge function argument fuel rest) (charge function argument (fuel + extra) rest).
Proof.
  intros Hrest. unfold charge. destruct (N.eqb_spec fuel 0); [exact I|].
  destruct (N.eqb_spec (fuel + extra) 0); [lia|]. now rewrite <- N.add_pred_l.
Qed.

Lemma more_fuel capture extra gas :
  (forall fuel e t,
     refuelled extra (eval capture gas fuel e t) (eval capture gas (fuel + extra) e t))
  /\ (forall fuel e tag finished pending,
        refuelled extra (eval_fields capture gas fuel e tag finished pending)
                        (eval_fields capture gas (fuel + extra) e tag finished pending)).
Proof.
  induction gas as [|gas [IHeval IHfields]]; [easy|].
  split; intros; cbn [eval eval_fields]; in_lockstep refuelled_and_then;
    solve [reflexivity | apply refuelled_charge; auto].
Qed.

(** From some amount of gas on, [run] gives the answer [a]. *)
Definition settles_on (a : answer) (run : nat -> answer) : Prop :=
  exists enough, forall gas, enough <= gas -> run gas = a.

Definition settles (run : nat -> answer) : Prop := exists a, a <> GaveUp /\ settles_on a run.

Lemma settles_on_constant a : settles_on a (fun _ => a).
Proof. now exists 0. Qed.

Lemma settles_on_successor a run : settles_on a (fun gas => run (S gas)) -> settles_on a run.
Proof. intros [enough Hrun]. exists (S enough). intros [|gas] ?; [lia | apply Hrun; lia]. Qed.

Lemma settles_on_and_then a b first rest :
  settles_on a first -> settles_on b (fun gas => and_then a (rest gas)) ->
  settles_on b (fun gas => and_then (first gas) (rest gas)).
Proof.
  intros [m Hfirst] [n Hrest]. exists (m + n). intros gas ?. rewrite Hfirst by lia. apply Hrest. lia.
Qed.

Lemma settles_constant a : a <> GaveUp -> settles (fun _ => a).
Proof. exists a. auto using settles_on_constant. Qed.

Lemma settles_successor run : settles (fun gas => run (S gas)) -> settles run.
Proof. intros (a & ? & ?). exists a. auto using settles_on_successor. Qed.

Section Termination.

Variable capture : policy.
Hypothesis capture_faithful : faithful capture.

Lemma settles_operand fuel e t rest :
  covers e t -> settles (fun gas => eval capture gas fuel e t) ->
  (forall v unused, well_formed v -> (unused <= fuel)%N -> settles (fun gas => rest gas v unused)) ->
  settles (fun gas => and_then (eval capture gas fuel e t) (rest gas)).
Proof.
  intros Hcovers (a & Hanswer & Hfirst) Hrest.
  enough (settles (fun gas => and_then a (rest gas))) as (b & ? & ?)
    by (exists b; eauto using settles_on_and_then).
  destruct a; cbn [and_then]; try now apply settles_constant.
  destruct Hfirst as [enough Hfirst].
  pose proof (eval_sound _ capture_faithful enough fuel _ _ Hcovers) as Hsound.
  rewrite Hfirst in Hsound by lia. destruct Hsound as (calls & -> & _ & ?). apply Hrest; auto. lia.
Qed.

Definition ends_below (bound : N) (t : term) : Prop :=
  forall fuel e, (fuel < bound)%N -> covers e t -> settles (fun gas => eval capture gas fuel e t).

Ltac operand IH v :=
  apply settles_operand; [covering | apply IH; solve [lia | covering | now left] | intros v ? ? ?].

Lemma fields_end bound tag pending : (forall t, In t pending -> ends_below bound t) ->
  forall fuel e finished, (fuel < bound)%N -> covers e (Con tag pending) ->
  settles (fun gas => eval_fields capture gas fuel e tag finished pending).
Proof.
  induction pending as [|next later IH]; intros Hall fuel e finished ? ?;
    apply settles_successor; cbn [eval_fields].
  - now apply settles_constant.
  - operand Hall v. apply IH; [auto using in_cons | lia | covering].
Qed.

(** A call spends fuel, and every other rule goes on to a smaller term. *)
Lemma eval_ends bound : forall t, ends_below bound t.
Proof.
  induction bound as [|bound IHfuel] using N.peano_ind; [intros t fuel e ?; lia|].
  induction t as [index| | |f a IHf IHa|x a body IHa IHbody| | |op a b IHa IHb|c a b IHc IHa IHb
                 |tag fields IHfields|subject arms IHsubject IHarms] using term_induction;
    intros fuel e Hfuel Hcovers; apply settles_successor; cbn [eval];
    try now apply settles_constant.
  - destruct (lookup_defined e index) as [v ->]; [apply Nat.ltb_lt, Hcovers|].
    now apply settles_constant.
  - operand IHf function. operand IHa argument. unfold charge.
    destruct function; try (now apply settles_constant);
      (destruct (N.eqb_spec unused0 0); [now apply settles_constant | apply IHfuel; [lia | covering]]).
  - operand IHa v. apply IHbody; [lia | covering].
  - operand IHa u. operand IHb v. apply settles_constant. now destruct operate_on_values.
  - operand IHc v. destruct v as [| | |[]|]; try now apply settles_constant.
    + apply IHa; [lia | covering].
    + apply IHb; [lia | covering].
  - eauto using fields_end.
  - operand IHsubject v. destruct v; try now apply settles_constant.
    destruct select eqn:Hselected; [|now apply settles_constant].
    destruct (select_in _ _ _ _ Hselected) as (? & ? & Hin & _).
    apply (IHarms _ _ _ Hin); [lia | eauto using covers_arm].
Qed.

(** Given enough gas, the interpreter reports exactly what the specification does. *)
Lemma eval_exact fuel e t o calls :
  covers e t ->
  runs fuel (close e t) o calls
  <-> exists gas, report fuel (eval capture gas fuel e t) = Some (o, calls).
Proof.
  intros Hcovers.
  assert (Hsound : forall gas o calls,
             report fuel (eval capture gas fuel e t) = Some (o, calls) -> runs fuel (close e t) o calls)
    by (intros gas ? ?; now apply report_sound, eval_sound).
  split; [intros Hruns | intros [gas ?]; eauto].
  destruct (eval_ends (N.succ fuel) t fuel e) as (a & Hanswer & gas & Hgas); [lia | assumption |].
  exists gas. specialize (Hsound gas). rewrite Hgas in * by lia.
  destruct (report fuel a) as [[o' calls']|] eqn:Hreport; [|now destruct a].
  now destruct (runs_deterministic _ _ _ _ _ _ Hruns (Hsound _ _ eq_refl)) as [-> ->].
Qed.

End Termination.

Lemma interpret_exact fuel t o calls :
  closed t -> runs fuel t o calls <-> exists gas, interpret gas fuel t = Some (o, calls).
Proof.
  intros Hclosed. rewrite <- (close_closed t Hclosed) at 1.
  now apply (eval_exact _ keep_all_faithful), covers_closed.
Qed.

Lemma interpret_total fuel t :
  closed t -> exists enough o calls, forall gas, enough <= gas -> interpret gas fuel t = Some (o, calls).
Proof.
  intros Hclosed%covers_closed.
  destruct (eval_ends _ keep_all_faithful (N.succ fuel) t fuel Empty) as (a & ? & enough & Hgas);
    [lia | assumption |].
  destruct (report fuel a) as [[o calls]|] eqn:Hreport; [|now destruct a].
  exists enough, o, calls. intros gas ?. unfold interpret, eval_program. now rewrite Hgas.
Qed.

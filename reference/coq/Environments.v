(** * The big-step semantics with environments and closures *)

From Lamdiff Require Export BigStep Termination.

Local Open Scope N_scope.

(** The environment and the body that a call enters, if [function] is one. *)
Definition open (function argument : value) : option (env * term) :=
  match function with
  | Closure _ body captured => Some (Bind argument captured, body)
  | Recursive _ _ body captured => Some (Bind argument (Bind function captured), body)
  | _ => None
  end.

Definition computed_value (c : computed) : option value :=
  match c with
  | Number number => Some (Integer number)
  | Truth truth => Some (Boolean truth)
  | Undefined _ => None
  end.

(** [evaluates e t calls v]: in [e], [t] evaluates to [v], and makes [calls] calls on the way. *)
Inductive evaluates : env -> term -> N -> value -> Prop :=
| evaluates_var e index v : lookup e index = Some v -> evaluates e (Var index) 0 v
| evaluates_lam e x body : evaluates e (Lam x body) 0 (Closure x body e)
| evaluates_fix e f x body : evaluates e (Fix f x body) 0 (Recursive f x body e)
| evaluates_int e number : evaluates e (Int number) 0 (Integer number)
| evaluates_bool e truth : evaluates e (Bool truth) 0 (Boolean truth)
| evaluates_app e f a function argument inner body l m n v :
    evaluates e f l function -> evaluates e a m argument ->
    open function argument = Some (inner, body) -> evaluates inner body n v ->
    evaluates e (App f a) (l + (m + (1 + n))) v
| evaluates_let e x bound body m n u v :
    evaluates e bound m u -> evaluates (Bind u e) body n v ->
    evaluates e (Let x bound body) (m + n) v
| evaluates_op e op a b m n first second v :
    evaluates e a m first -> evaluates e b n second ->
    computed_value (operate_on_values op first second) = Some v ->
    evaluates e (Op op a b) (m + n) v
| evaluates_if e c a b m n truth v :
    evaluates e c m (Boolean truth) -> evaluates e (if truth then a else b) n v ->
    evaluates e (If c a b) (m + n) v
| evaluates_con e tag fields n values :
    evaluates_fields e Empty fields n values ->
    evaluates e (Con tag fields) n (Data tag values)
| evaluates_match e subject arms tag values body m n v :
    evaluates e subject m (Data tag values) -> select tag (size values) arms = Some body ->
    evaluates (extend values e) body n v ->
    evaluates e (Match subject arms) (m + n) v
with evaluates_fields : env -> env -> list term -> N -> env -> Prop :=
| evaluates_none e finished : evaluates_fields e finished [] 0 finished
| evaluates_some e finished t ts m n v values :
    evaluates e t m v -> evaluates_fields e (Bind v finished) ts n values ->
    evaluates_fields e finished (t :: ts) (m + n) values.

Scheme evaluates_induction := Minimality for evaluates Sort Prop
  with evaluates_fields_induction := Minimality for evaluates_fields Sort Prop.

(** ** From environments to substitution *)

Lemma open_enter function argument inner body :
  open function argument = Some (inner, body) -> well_formed function -> well_formed argument ->
  covers inner body /\ enter (decode function) (decode argument) = Some (close inner body).
Proof.
  intros Hopen Hfunction Hargument.
  destruct function; inversion Hopen; subst; (split; [covering | apply (f_equal Some)]).
  - apply (instantiate_close (Bind argument Empty)); covering.
  - apply (instantiate_close (Bind argument (Bind (Recursive _ _ _ _) Empty))); covering.
Qed.

Lemma decode_big v : big (decode v) 0 (decode v).
Proof.
  revert v. apply value_induction with
    (P := fun v => big (decode v) 0 (decode v))
    (P0 := fun fields => forall later,
       big_all later 0 later -> big_all (decode_fields fields later) 0 (decode_fields fields later));
    try solve [constructor; auto using big_none | auto].
  intros v Hv fields IH later Hlater. apply IH. exact (big_some _ _ _ _ _ _ Hv Hlater).
Qed.

(** The two halves are proved together, as each needs the other. *)
Lemma evaluates_big e t calls v :
  evaluates e t calls v -> covers e t -> well_formed v /\ big (close e t) calls (decode v).
Proof.
  intros Hevaluates. elim Hevaluates using evaluates_induction with
    (P0 := fun e finished ts n values => forall tag,
       covers e (Con tag ts) -> well_formed_env finished ->
       well_formed_env values /\ exists vs,
         big_all (map (close e) ts) n vs /\ rev (decode_all values) = rev (decode_all finished) ++ vs);
    clear; try solve [split; [covering | constructor]].
  - intros e index v Hfound [He _]. rewrite (close_variable _ _ _ Hfound).
    split; [eauto using lookup_well_formed | apply decode_big].
  - intros e f a function argument inner body l m n v _ IHf _ IHa Hopen _ IHbody Hcovers.
    destruct IHf, IHa; [covering .. |]. apply open_enter in Hopen as [Hinner ?]; [|assumption ..].
    destruct (IHbody Hinner). split; [assumption | eapply big_app; eassumption].
  - intros e x bound body m n u v _ IHbound _ IHbody Hcovers.
    destruct IHbound; [covering|]. destruct IHbody; [covering|].
    split; [assumption | eapply big_let; [eassumption|]].
    now rewrite (instantiate_close (Bind u Empty)) by covering.
  - intros e op a b m n first second v _ IHa _ IHb Hresult Hcovers. destruct IHa, IHb; [covering .. |].
    split; [|eapply big_op; [eassumption .. | rewrite operate_decode]];
      now destruct operate_on_values; inversion Hresult.
  - intros e c a b m n truth v _ IHc _ IHbranch Hcovers.
    destruct IHc; [covering|]. destruct IHbranch; [destruct truth; covering|].
    split; [assumption | eapply big_if; [eassumption | now destruct truth]].
  - intros e tag fields n values _ IH Hcovers. destruct (IH tag Hcovers I) as (? & vs & ? & Hvs).
    rewrite decode_data, Hvs. split; [assumption | now constructor].
  - intros e subject arms tag values body m n v _ IHsubject Hselected _ IHbody Hcovers.
    destruct IHsubject as [Hvalues Hsubject]; [covering|]. rewrite decode_data in Hsubject.
    destruct IHbody; [eauto using covers_arm|]. split; [assumption|].
    eapply (big_match _ (substitute_arms _ _)); [exact Hsubject | |].
    + now rewrite select_substitute, rev_length, decode_all_length, Hselected.
    + now rewrite rev_involutive, instantiate_close by covering.
  - intros e finished tag _ ?. split; [assumption|]. exists []. rewrite app_nil_r. repeat constructor.
  - intros e finished t ts m n v values _ IHt _ IHts tag Hcovers Hfinished. destruct IHt; [covering|].
    destruct (IHts tag) as (? & vs & ? & ->); [covering .. |]. split; [assumption|].
    exists (decode v :: vs). split; [now constructor | cbn; now rewrite <- app_assoc].
Qed.

(** ** Between the relation and the interpreter *)

Lemma and_then_done first rest v unused :
  and_then first rest = Done v unused ->
  exists u between, first = Done u between /\ rest u between = Done v unused.
Proof. destruct first; try discriminate. eauto. Qed.

(** Takes apart a successful run of one rule of [eval], given the facts about its parts. *)
Ltac take_apart IHeval IHfields :=
  repeat match goal with
  | H : and_then _ _ = Done _ _ |- _ => apply and_then_done in H as (? & ? & ? & H)
  | H : eval _ _ _ _ _ = Done _ _ |- _ => apply IHeval in H as (? & ? & ?)
  | H : eval_fields _ _ _ _ _ _ _ = Done _ _ |- _ => apply IHfields in H as (? & ? & ? & ? & ?)
  | H : charge _ _ ?fuel _ = Done _ _ |- _ => unfold charge in H; destruct (N.eqb_spec fuel 0)
  | H : match ?x with _ => _ end = Done _ _ |- _ => destruct x eqn:?
  | H : _ = Done _ _ |- _ => inversion H; clear H
  end; subst.

Lemma eval_evaluates gas :
  (forall fuel e t v unused, eval keep_all gas fuel e t = Done v unused ->
     exists calls, evaluates e t calls v /\ fuel = calls + unused)
  /\ (forall fuel e tag finished pending v unused,
        eval_fields keep_all gas fuel e tag finished pending = Done v unused ->
        exists calls values, evaluates_fields e finished pending calls values
                             /\ v = Data tag values /\ fuel = calls + unused).
Proof.
  induction gas as [|gas [IHeval IHfields]]; [easy|].
  split; intros * Hrun; cbn [eval eval_fields] in Hrun; take_apart IHeval IHfields.
  all: repeat match goal with |- exists _, _ => eexists end;
    split; [econstructor; try eassumption | repeat split; lia].
  all: solve [reflexivity | match goal with H : operate_on_values _ _ _ = _ |- _ => now rewrite H end].
Qed.

Lemma evaluates_eval e t calls v :
  evaluates e t calls v -> forall unused,
  settles_on (Done v unused) (fun gas => eval keep_all gas (calls + unused) e t).
Proof.
  induction 1 using evaluates_induction with
    (P0 := fun e finished ts n values => forall tag unused,
       settles_on (Done (Data tag values) unused)
                  (fun gas => eval_fields keep_all gas (n + unused) e tag finished ts));
    intros; apply settles_on_successor; cbn [eval eval_fields]; rewrite <- ?N.add_assoc;
    repeat (eapply settles_on_and_then; [solve [eauto] | cbn [and_then]]);
    auto using settles_on_constant.
  - replace (lookup e index) with (Some v). apply settles_on_constant.
  - unfold charge. rewrite N.add_1_l, N.pred_succ, (proj2 (N.eqb_neq _ _) (N.neq_succ_0 _)).
    match goal with H : open _ _ = _ |- _ => destruct function; inversion H; subst; auto end.
  - match goal with H : computed_value _ = _ |- _ => destruct operate_on_values; inversion H end;
      apply settles_on_constant.
  - replace (select _ _ _) with (Some body). auto.
Qed.

(** ** From substitution to environments

    The interpreter always ends, and reduction is deterministic, so the
    interpreter must find whatever value reduction finds. *)

Lemma reduces_evaluates e t calls u :
  covers e t -> reduces (close e t) calls u -> is_value u ->
  exists v, evaluates e t calls v /\ decode v = u.
Proof.
  intros Hcovers Hreduces Hvalue.
  assert (Hruns : runs calls (close e t) (Value u) calls) by now constructor.
  apply (eval_exact _ keep_all_faithful) in Hruns as [gas Hreport]; [|assumption].
  destruct (eval keep_all gas calls e t) as [v unused| | |] eqn:Hrun; try discriminate.
  apply eval_evaluates in Hrun as (made & ? & Hmade). injection Hreport as <- Hcalls.
  exists v. now replace calls with made by lia.
Qed.

Lemma reduces_big t calls v : closed t -> reduces t calls v -> is_value v -> big t calls v.
Proof.
  intros Hclosed. pose proof (covers_closed _ Hclosed) as Hcovers.
  rewrite <- (close_closed t Hclosed). intros Hreduces Hvalue.
  destruct (reduces_evaluates _ _ _ _ Hcovers Hreduces Hvalue) as (w & ? & <-).
  now apply evaluates_big.
Qed.

(** * Facts about environments and decoding *)

From Lamdiff Require Export Substitution Reduction Closures.

Scheme value_induction := Induction for value Sort Prop
  with env_induction := Induction for env Sort Prop.
Combined Scheme value_env_induction from value_induction, env_induction.

Lemma count_size e : forall counted, count counted e = counted + size e.
Proof.
  unfold size. induction e as [|v e IH]; intros; cbn; [|rewrite IH, (IH 1)]; lia.
Qed.

Lemma size_bind v e : size (Bind v e) = S (size e).
Proof. apply (count_size e 1). Qed.

Lemma size_extend newer e : size (extend newer e) = size newer + size e.
Proof. induction newer; cbn [extend]; rewrite ?size_bind; cbn [Nat.add]; auto. Qed.

Lemma well_formed_extend newer e :
  well_formed_env newer -> well_formed_env e -> well_formed_env (extend newer e).
Proof. induction newer; cbn; tauto. Qed.

Lemma lookup_defined e : forall index, index < size e -> exists v, lookup e index = Some v.
Proof.
  induction e as [|v e IH]; [inversion 1|]. rewrite size_bind. intros [|index] ?; cbn; eauto with arith.
Qed.

Lemma lookup_well_formed e : forall index v,
  well_formed_env e -> lookup e index = Some v -> well_formed v.
Proof. induction e; intros [|index] v [] [=]; subst; eauto. Qed.

Lemma decode_variable_lookup e : forall index,
  decode_variable e index = option_map decode (lookup e index).
Proof. induction e; intros [|index]; cbn; auto. Qed.

Lemma close_variable e index v : lookup e index = Some v -> close e (Var index) = decode v.
Proof. intros Hfound. cbn. now rewrite Nat.sub_0_r, decode_variable_lookup, Hfound. Qed.

(** The terms that the bindings of [e] stand for, newest first. *)
Fixpoint decode_all (e : env) : list term :=
  match e with Empty => [] | Bind newest older => decode newest :: decode_all older end.

Lemma decode_all_length e : length (decode_all e) = size e.
Proof. induction e; rewrite ?size_bind; cbn [decode_all length]; auto. Qed.

Lemma decode_fields_all fields : forall later,
  decode_fields fields later = rev (decode_all fields) ++ later.
Proof. induction fields as [|v fields IH]; intros; cbn; now rewrite ?IH, <- ?app_assoc. Qed.

Lemma decode_data tag fields : decode (Data tag fields) = Con tag (rev (decode_all fields)).
Proof. cbn [decode]. now rewrite decode_fields_all, app_nil_r. Qed.

Lemma decode_yields_values :
  (forall v, is_value (decode v)) /\ (forall e, Forall is_value (decode_all e)).
Proof.
  apply value_env_induction; intros; rewrite ?decode_data; constructor; auto using Forall_rev.
Qed.

Lemma decode_is_value v : is_value (decode v).
Proof. apply decode_yields_values. Qed.

Lemma decoded_fields_are_values fields : Forall is_value (rev (decode_all fields)).
Proof. apply Forall_rev, decode_yields_values. Qed.

#[export] Hint Resolve decode_is_value decoded_fields_are_values : core.

Lemma decode_variable_nth e : forall index, decode_variable e index = nth_error (decode_all e) index.
Proof. induction e; intros [|index]; cbn; auto. Qed.

(** Well-formed values decode to closed terms. *)
Lemma decode_yields_closed :
  (forall v, well_formed v -> closed (decode v))
  /\ (forall e, well_formed_env e -> closed_range (decode_variable e)).
Proof.
  assert (Hdefined : forall e index, index < size e -> decode_variable e index <> None).
  { intros e index. now rewrite decode_variable_nth, nth_error_Some, decode_all_length. }
  apply value_env_induction; try reflexivity.
  - intros x body e IH []. apply (scoped_substitute _ (size e)); auto.
  - intros f x body e IH []. apply (scoped_substitute _ (size e)); auto.
  - intros tag fields IH Hfields. rewrite decode_data. apply forallb_forall.
    intros t [index Hfound]%in_rev%In_nth_error. rewrite <- decode_variable_nth in Hfound.
    exact (IH Hfields _ _ Hfound).
  - discriminate.
  - intros v IHv e IHe [Hv He] [|index] t; [intros [= <-]; auto | apply (IHe He)].
Qed.

Lemma decode_all_extend newer e : decode_all (extend newer e) = decode_all newer ++ decode_all e.
Proof. induction newer; cbn; congruence. Qed.

(** The heart of the matter: to substitute values into a body is to bind them in
    its environment. *)
Lemma instantiate_close newer e body :
  well_formed_env e ->
  instantiate (substitute (decode_variable e) (size newer) body) (decode_all newer)
  = close (extend newer e) body.
Proof.
  intros He. rewrite <- decode_all_length.
  apply substitute_twice with (depth := 0) (width := length (decode_all newer));
    [now apply decode_yields_closed | ..];
    intros index; rewrite !decode_variable_nth, decode_all_extend.
  - apply nth_error_app1.
  - split; [apply nth_error_None | rewrite nth_error_app2; [f_equal|]]; lia.
Qed.

Lemma close_closed t : closed t -> close Empty t = t.
Proof. apply substitute_scoped. Qed.

Lemma covers_closed t : closed t -> covers Empty t.
Proof. now split. Qed.

Lemma covers_arm e subject arms tag fields body :
  covers e (Match subject arms) -> well_formed_env fields ->
  select tag (size fields) arms = Some body -> covers (extend fields e) body.
Proof.
  intros [He Hscoped] Hfields (? & ? & Hin & Hlength)%select_in. cbn [scoped] in Hscoped.
  split_scope. this_arm Hin. split; [now apply well_formed_extend|].
  now rewrite size_extend, <- Hlength.
Qed.

(** Proves that an environment covers a subterm or a body, from what is known of the whole. *)
Ltac covering :=
  unfold covers in *; cbn [scoped forallb well_formed well_formed_env] in *;
  rewrite ?size_bind; repeat match goal with H : _ /\ _ |- _ => destruct H end;
  repeat match goal with H : _ && _ = true |- _ => apply andb_true_iff in H as [? ?] end;
  solve [auto].

(** ** The rules of the specification, on decoded values *)

Lemma contracts_closure x body captured argument :
  well_formed_env captured ->
  let function := decode (Closure x body captured) in
  contracts (App function (decode argument))
            (Call function (decode argument) (close (Bind argument captured) body)).
Proof.
  intros Hcaptured. rewrite <- (instantiate_close (Bind argument Empty) _ _ Hcaptured).
  now constructor.
Qed.

Lemma contracts_recursive f x body captured argument :
  well_formed_env captured ->
  let self := Recursive f x body captured in
  contracts (App (decode self) (decode argument))
            (Call (decode self) (decode argument) (close (Bind argument (Bind self captured)) body)).
Proof.
  intros Hcaptured self.
  rewrite <- (instantiate_close (Bind argument (Bind self Empty)) _ _ Hcaptured).
  now constructor.
Qed.

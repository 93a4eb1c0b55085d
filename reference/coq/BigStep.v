(** * The big-step semantics with substitution *)

From Lamdiff Require Export Reduction.

Local Open Scope N_scope.

(** The term that a call enters, if [function] is one. *)
Definition enter (function argument : term) : option term :=
  match function with
  | Lam _ body => Some (instantiate body [argument])
  | Fix _ _ body => Some (instantiate body [argument; function])
  | _ => None
  end.

Definition literal (c : computed) : option term :=
  match c with
  | Number number => Some (Int number)
  | Truth truth => Some (Bool truth)
  | Undefined _ => None
  end.

(** [big t calls v]: [t] evaluates to [v], and makes [calls] calls on the way. *)
Inductive big : term -> N -> term -> Prop :=
| big_lam x body : big (Lam x body) 0 (Lam x body)
| big_fix f x body : big (Fix f x body) 0 (Fix f x body)
| big_int number : big (Int number) 0 (Int number)
| big_bool truth : big (Bool truth) 0 (Bool truth)
| big_app f a function argument body l m n v :
    big f l function -> big a m argument -> enter function argument = Some body -> big body n v ->
    big (App f a) (l + (m + (1 + n))) v
| big_let x bound body m n u v :
    big bound m u -> big (instantiate body [u]) n v ->
    big (Let x bound body) (m + n) v
| big_op op a b m n first second v :
    big a m first -> big b n second -> literal (operate op first second) = Some v ->
    big (Op op a b) (m + n) v
| big_if c a b m n truth v :
    big c m (Bool truth) -> big (if truth then a else b) n v ->
    big (If c a b) (m + n) v
| big_con tag fields n values :
    big_all fields n values ->
    big (Con tag fields) n (Con tag values)
| big_match subject arms tag values body m n v :
    big subject m (Con tag values) -> select tag (length values) arms = Some body ->
    big (instantiate body (rev values)) n v ->
    big (Match subject arms) (m + n) v
with big_all : list term -> N -> list term -> Prop :=
| big_none : big_all [] 0 []
| big_some t ts m n v vs : big t m v -> big_all ts n vs -> big_all (t :: ts) (m + n) (v :: vs).

Scheme big_induction := Minimality for big Sort Prop
  with big_all_induction := Minimality for big_all Sort Prop.

Lemma reduces_operand around t m u n v :
  reduces t m u -> ready around -> reduces (plug around u) n v -> reduces (plug around t) (m + n) v.
Proof. eauto using reduces_trans, reduces_inside. Qed.

Lemma big_reduces t calls v : big t calls v -> reduces t calls v /\ is_value v.
Proof.
  induction 1 using big_induction with
    (P0 := fun ts n vs => Forall is_value vs /\ forall tag before,
       Forall is_value before -> reduces (Con tag (before ++ ts)) n (Con tag (before ++ vs)));
    repeat match goal with H : _ /\ _ |- _ => destruct H end;
    try solve [auto using reduces_refl].
  - split; [|assumption].
    eapply (reduces_operand (InFunction _)); [eassumption | exact I |].
    eapply (reduces_operand (InArgument _)); [eassumption .. |].
    eapply (reduces_call _ function argument); [apply step_here | eassumption].
    match goal with H : enter _ _ = _ |- _ => destruct function; inversion_clear H end;
      now constructor.
  - split; [|assumption].
    eapply (reduces_operand (InBound _ _)); [eassumption | exact I |].
    eapply reduces_silent; [now apply step_here, let_value | assumption].
  - assert (Hrule : contracts (Op op first second) (Silent v) /\ is_value v).
    { pose proof (op_values op first second) as Hrule.
      match goal with H : literal _ = _ |- _ => destruct operate; inversion_clear H end; auto. }
    split; [|apply Hrule]. rewrite <- (N.add_0_r n).
    eapply (reduces_operand (InFirst _ _)); [eassumption | exact I |].
    eapply (reduces_operand (InSecond _ _)); [eassumption .. |].
    eapply reduces_silent; [apply step_here, Hrule | constructor].
  - split; [|assumption].
    eapply (reduces_operand (InCondition _ _)); [eassumption | exact I |].
    eapply reduces_silent; [apply step_here, if_bool | assumption].
  - split; [|auto]. match goal with H : forall _, _ |- _ => now apply (H tag []) end.
  - split; [|assumption].
    eapply (reduces_operand (InSubject _)); [eassumption | exact I |].
    eapply reduces_silent; [apply step_here | eassumption].
    pose proof (match_con tag values arms) as Hrule.
    replace (select _ _ _) with (Some body) in Hrule. apply Hrule.
    match goal with H : is_value (Con _ _) |- _ => now inversion H end.
  - split; [auto|]. intros tag before Hbefore.
    eapply (reduces_operand (InField _ _ _)); [eassumption .. |]. cbn [plug].
    change (v :: ?rest) with ([v] ++ rest). rewrite !app_assoc.
    match goal with H : forall _, _ |- _ => apply H, Forall_app; auto end.
Qed.

(** * Proving the outcome of one program by running it *)

From Lamdiff Require Export Soundness.

(** Runs the interpreter with twice the gas each time, until it answers. *)
Fixpoint interpret_patiently (rounds gas : nat) (fuel : N) (t : term) : option (outcome * N) :=
  match rounds with
  | 0 => None
  | S rounds =>
      match interpret gas fuel t with
      | Some result => Some result
      | None => interpret_patiently rounds (Nat.tail_add gas gas) fuel t
      end
  end.

Definition compute_outcome (fuel : N) (t : term) : option (outcome * N) :=
  if scoped 0 t then interpret_patiently 40 1 fuel t else None.

Lemma computed_outcome_holds fuel t o calls :
  compute_outcome fuel t = Some (o, calls) -> closed t /\ runs fuel t o calls.
Proof.
  unfold compute_outcome. destruct (scoped 0 t) eqn:Hclosed; [|discriminate].
  generalize 40 as rounds. intros rounds. generalize 1 as gas.
  induction rounds as [|rounds IH]; intros gas; [discriminate|].
  cbn [interpret_patiently]. destruct (interpret gas fuel t) eqn:Hrun; [|apply IH].
  intros [= ->]. eauto using interpret_sound.
Qed.

(** Proves [closed t /\ runs fuel t o calls], or fails if that is not so. *)
Ltac by_evaluation := apply computed_outcome_holds; vm_compute; reflexivity.

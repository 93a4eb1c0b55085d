(** * Proving the outcome of one program by running it *)

From Lamdiff Require Export Soundness.

(** An outcome without the refused call, which can be too large to write down. *)
Inductive claim := GivesValue (v : term) | GetsStuck (why : reason) | RunsOutOfFuel.

Definition holds (fuel : N) (t : term) (c : claim) (calls : N) : Prop :=
  match c with
  | GivesValue v => runs fuel t (Value v) calls
  | GetsStuck why => runs fuel t (Stuck why) calls
  | RunsOutOfFuel => exists function argument, runs fuel t (OutOfFuel function argument) calls
  end.

(** Runs the interpreter with twice the gas each time, until it answers. *)
Fixpoint search (rounds gas : nat) (fuel : N) (t : term) : option (claim * N) :=
  match rounds with
  | 0 => None
  | S rounds =>
      match eval_program gas fuel t with
      | Done v unused => Some (GivesValue (decode v), (fuel - unused)%N)
      | Failed why unused => Some (GetsStuck why, (fuel - unused)%N)
      | Refused _ _ => Some (RunsOutOfFuel, fuel)
      | GaveUp => search rounds (Nat.tail_add gas gas) fuel t
      end
  end.

Definition find_claim (fuel : N) (t : term) : option (claim * N) :=
  if scoped 0 t then search 40 1 fuel t else None.

Lemma search_sound fuel t c calls rounds :
  closed t -> forall gas, search rounds gas fuel t = Some (c, calls) -> holds fuel t c calls.
Proof.
  intros Hclosed. induction rounds as [|rounds IH]; intros gas; [discriminate|]. cbn [search].
  pose proof (interpret_sound gas fuel t) as Hsound. unfold interpret in Hsound.
  destruct (eval_program gas fuel t); [intros [= <- <-]; cbn in *; eauto .. | apply IH].
Qed.

Lemma found_claim_holds fuel t c calls :
  find_claim fuel t = Some (c, calls) -> closed t /\ holds fuel t c calls.
Proof.
  unfold find_claim. destruct (scoped 0 t) eqn:Hclosed; [eauto using search_sound | discriminate].
Qed.

(** Proves that a closed program has an outcome. The kernel runs it at [Qed], and
    rejects the proof if it has another. *)
Ltac by_evaluation :=
  let evaluate fuel t c calls :=
    refine (found_claim_holds fuel t c calls _); vm_cast_no_check (eq_refl (Some (c, calls))) in
  lazymatch goal with
  | |- _ /\ runs ?fuel ?t (Value ?v) ?calls => evaluate fuel t (GivesValue v) calls
  | |- _ /\ runs ?fuel ?t (Stuck ?why) ?calls => evaluate fuel t (GetsStuck why) calls
  | |- _ /\ exists _ _, runs ?fuel ?t (OutOfFuel _ _) ?calls => evaluate fuel t RunsOutOfFuel calls
  end.

(** [over] and [over_root] round up, as their names say. *)
From Tandem Require Import Statements Lists.
Local Open Scope Z_scope.

Lemma over_le a b x : 0 < b -> over a b <= x <-> a <= x * b.
Proof.
  intros Positive; unfold over.
  pose proof (Z.div_mod (a + b - 1) b). pose proof (Z.mod_pos_bound (a + b - 1) b). nia.
Qed.

Lemma over_root_le a M x : 0 < M -> 0 <= x -> over_root a M <= x <-> a * a <= x * x * M.
Proof.
  intros Positive ?; unfold over_root. rewrite <- Z.sqrt_up_le_square; [now apply over_le| |easy].
  apply Z.div_pos; nia.
Qed.

Lemma transfers_app h h' : transfers (h ++ h') = (transfers h + transfers h')%nat.
Proof. unfold transfers. now rewrite filter_app, app_length. Qed.

Theorem all_rounding : above_euler (2718281829 # 1000000000) -> rounding.
Proof.
  intros Euler. split; [exact Euler|exact over_le|exact over_root_le|].
  intros K M bound b given pieces ? Bound Run Class Small. apply over_le; [lia|].
  rewrite (Bound _ _ Run Class). clear - Small.
  induction pieces as [|piece pieces IH]; [easy|]. cbn [concat length]. rewrite transfers_app.
  specialize (IH (fun x H => Small x (or_intror H))). specialize (Small _ (or_introl eq_refl)). lia.
Qed.

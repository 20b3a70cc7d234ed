(** The two bounds on the DFT as whole numbers, for the table that the tests compare with Tandem.

    Each is the least number that satisfies an inequality between powers, and a binary search finds
    it. The powers may have millions of digits, so they are compared without being formed. As in
    Euclid's algorithm, one base is divided by the other, and one exponent is taken from the other,
    until the answer is plain. That is exact. The only rounding is in Euler's number, for which a
    fraction stands that is too large by less than 3·10⁻¹⁰. *)
From Tandem Require Import Statements Lists Means TransformIos TransformTime.
Local Open Scope Q_scope.

(** * Euler's number *)

Definition euler : Q := 49171 # 18089.

(** Squares y so many times, and each time rounds down to 30 decimal places. *)
Fixpoint squared (times : nat) (y : Q) : Q :=
  match times with
  | O => y
  | S k => let z := squared k y in Qfloor (z * z * 10 ^ 30) / 10 ^ 30
  end.

Lemma squared_below times y : 0 <= y -> 0 <= squared times y <= y ^ (2 ^ times).
Proof.
  intros Hy. induction times as [|k [Sign Below]]; [simpl; lra|].
  cbn [squared]. set (z := squared k y) in *. assert (Scale : 0 < 10 ^ 30) by easy.
  revert Scale. generalize (10 ^ 30). intros scale Scale. split.
  - apply Qle_shift_div_l; [easy|]. rewrite Qmult_0_l, <- (Zle_Qle 0).
    apply (Qfloor_resp_le 0). nra.
  - apply Qle_shift_div_r; [easy|]. apply (Qle_trans _ _ _ (Qfloor_le _)).
    apply Qmult_le_compat_r; [|lra].
    rewrite Nat2Z.inj_succ, Z.pow_succ_r, <- Z.add_diag, power_add by lia. now apply times_le.
Qed.

(** Forty squarings give (1 − 1/j)ʲ for j = 2⁴⁰, which is near enough to 1/e. *)
Theorem euler_above_euler : above_euler euler.
Proof.
  assert (Enough : forall times : nat,
            1 <= euler * squared times (1 - (1 # Z.to_pos (2 ^ times))) -> above_euler euler).
  { intros times Large. set (j := Z.to_pos (2 ^ times)) in *. apply (above_euler_by j); [easy|].
    destruct (squared_below times (1 - (1 # j))) as [_ Below].
    { unfold Qle; cbn -[Z.mul Z.add]. lia. }
    replace (Zpos j) with (2 ^ times)%Z by (symmetry; apply Z2Pos.id; lia).
    unfold euler in *. lra. }
  apply (Enough 40%nat), Qle_bool_iff. now vm_compute.
Qed.

(** * Comparing powers *)

(** Is aˣ at most cʸ? Only when the fuel runs out are the powers formed. *)
Fixpoint power_below (fuel : nat) (a : Q) (x : Z) (c : Q) (y : Z) : bool :=
  match fuel with
  | O => Qle_bool (a ^ x) (c ^ y)
  | S rest =>
      if (x =? 0)%Z || Qle_bool a 1 then true
      else if (y =? 0)%Z || Qle_bool c 1 then false
      else if (x <=? y)%Z then power_below rest (a / c) x c (y - x)
      else if Qle_bool c a then false else power_below rest a (x - y) (c / a) y
  end.

Lemma Qle_bool_spec x y : BoolSpec (x <= y) (y < x) (Qle_bool x y).
Proof.
  destruct (Qle_bool x y) eqn:Test; constructor; [now apply Qle_bool_iff|].
  apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma power_below_spec fuel : forall a x c y, 0 <= a -> 1 <= c -> (0 <= x)%Z -> (0 <= y)%Z ->
  power_below fuel a x c y = true <-> a ^ x <= c ^ y.
Proof.
  induction fuel as [|rest IH]; intros a x c y Ha Hc Hx Hy; [apply Qle_bool_iff|].
  cbn [power_below]. pose proof (Qpower_1_le c y Hc Hy) as Right.
  destruct (Z.eqb_spec x 0) as [->|]; [easy|]. destruct (Qle_bool_spec a 1) as [Small|Large].
  { apply (power_le _ _ x) in Small; [|easy..]. rewrite Qpower_1 in Small. split; [lra|easy]. }
  assert (Left : forall k, (0 < k)%Z -> 1 < a ^ k).
  { intros k Hk. rewrite <- (Qpower_1 k). now apply power_lt. }
  pose proof (Left x ltac:(lia)) as Left_x.
  destruct (Z.eqb_spec y 0) as [->|]; [split; [easy|simpl; lra]|].
  destruct (Qle_bool_spec c 1) as [Small|_]; cbn [orb].
  { apply (power_le _ _ y) in Small; [|lia|lra]. rewrite Qpower_1 in Small. split; [easy|lra]. }
  destruct (Z.leb_spec x y).
  - (* Divide both sides by cˣ. *)
    rewrite IH by (lia || easy || (apply Qle_shift_div_l; lra)).
    rewrite <- (Qmult_le_r _ _ (c ^ x)), <- Qmult_power, <- power_add, Z.sub_add
      by (lia || (apply Qpower_0_lt; lra)).
    now setoid_replace (a / c * c) with a by (field; lra).
  - assert (Split : a ^ x == a ^ (x - y) * a ^ y) by now rewrite <- power_add, Z.sub_add by lia.
    rewrite Split. destruct (Qle_bool_spec c a) as [Less|More].
    + apply (power_le _ _ y) in Less; [|lia|lra]. specialize (Left (x - y)%Z ltac:(lia)).
      split; [easy|nra].
    + (* Divide both sides by aʸ. *)
      rewrite IH by (lia || easy || (apply Qle_shift_div_l; lra)).
      rewrite <- (Qmult_le_r _ _ (a ^ y)), <- Qmult_power by (apply Qpower_0_lt; lra).
      now setoid_replace (c / a * a) with c by (field; lra).
Qed.

Definition fuel : nat := 1000.

(** * Binary search *)
Local Open Scope Z_scope.

(** The least of the 2^bits numbers from [low] on that passes the test, if the last one does. *)
Fixpoint search (test : Z -> bool) (bits : nat) (low : Z) : Z :=
  match bits with
  | O => low
  | S k => search test k (if test (low + 2 ^ k - 1) then low else low + 2 ^ k)
  end.

Definition least (test : Z -> bool) (top : Z) : Z := search test (Z.to_nat (Z.log2_up (top + 1))) 0.

Section Search.
Variables (test : Z -> bool) (P : Z -> Prop).
Hypothesis Decides : forall x, 0 <= x -> test x = true <-> P x.
Hypothesis Monotone : forall x y, 0 <= x <= y -> P x -> P y.

Lemma search_spec (bits : nat) : forall low, 0 <= low -> P (low + 2 ^ bits - 1) ->
  (forall x, 0 <= x -> P x -> low <= x) -> forall x, 0 <= x -> P x <-> search test bits low <= x.
Proof.
  induction bits as [|k IH]; intros low Low Last Below; cbn [search].
  - intros x Hx. split; [auto|]. intros Above. revert Last. apply Monotone. simpl. lia.
  - rewrite Nat2Z.inj_succ, Z.pow_succ_r in Last by lia.
    pose proof (Decides (low + 2 ^ k - 1) ltac:(lia)) as Middle.
    destruct (test _); apply IH; try tauto; [lia|revert Last; apply Monotone; lia|].
    intros x Hx Passes. apply Z.nlt_ge. intros Early.
    enough (false = true) by easy. apply Middle, (Monotone x); [lia|easy].
Qed.

Lemma least_spec top : 0 <= top -> P top -> forall x, 0 <= x -> P x <-> least test top <= x.
Proof.
  intros Top Passes. apply search_spec; [easy| |easy]. apply (Monotone top); [|easy].
  rewrite Z2Nat.id by apply Z.log2_up_nonneg. pose proof (Z.log2_log2_up_spec (top + 1)). lia.
Qed.
End Search.

(** Both searches can stop at the exponent nx, since n is at most 3ⁿ. *)
Lemma crude_bound (n : nat) x : 0 <= x -> n ^ x <= 3 ^ (n * x).
Proof.
  intros Hx. rewrite Z.pow_mul_r by lia. apply Z.pow_le_mono_l.
  pose proof (Z.pow_gt_lin_r 3 n). lia.
Qed.

(** * The bound on I/Os *)

Definition transform_ios (b n M : nat) : Z :=
  least (power_below fuel n (2 * b * n) (euler * Z.max M 3)) (n * (2 * b * n)).

(** It is the least number of I/Os that satisfies the bound. *)
Theorem transform_ios_least b n M ios : 0 <= ios ->
  transform_ios_suffice euler b n M ios <-> transform_ios b n M <= ios.
Proof.
  assert (Base : (3 <= euler * Z.max M 3)%Q).
  { pose proof (Z.le_max_r M 3) as Three. rewrite Zle_Qle in Three.
    change (3 <= Z.max M 3)%Q in Three. unfold euler. lra. }
  apply least_spec; unfold transform_ios_suffice.
  - intros x Hx. apply power_below_spec; [apply as_rational_nonneg|lra|lia|easy].
  - intros x y Order Enough. apply (Qle_trans _ _ _ Enough), Qpower_le_compat_l; [easy|lra].
  - lia.
  - apply Qle_trans with (inject_Z 3 ^ (n * (2 * b * n)))%Q; [|apply power_le; [lia|easy..]].
    rewrite <- !Zpower_Qpower, <- Zle_Qle by lia. apply crude_bound. lia.
Qed.

Theorem transform_ios_proved : forall b n M, (1 <= M)%nat ->
  needs_ios (transforms b n) M (transform_ios b n M).
Proof.
  intros b n M HM given h Run Class. apply transform_ios_least; [lia|].
  now apply (transforms_need_ios M HM euler b n given h euler_above_euler).
Qed.

(** * The bound on time *)

Definition transform_time (u : tcu) (b n : nat) : Z :=
  let m := side u * side u in
  let d := if accumulates u then side u + 1 else side u in
  let call := if is_weak u then m + latency u else m in
  least (fun steps => power_below fuel n (b * n) (inject_Z 3) steps ||
                      power_below fuel n (b * n * call) d (m * steps)) (n * (b * n)).

Lemma whole_power_below a x c y : 0 <= a -> 1 <= c -> 0 <= x -> 0 <= y ->
  power_below fuel a x c y = true <-> a ^ x <= c ^ y.
Proof.
  intros Ha Hc Hx Hy. rewrite Zle_Qle in Ha, Hc.
  now rewrite power_below_spec, <- !Zpower_Qpower, <- Zle_Qle.
Qed.

(** It is the least time that satisfies the bound. *)
Theorem transform_time_least u b n steps : (1 <= side u)%nat -> 0 <= steps ->
  transform_time_suffices u b n steps <-> transform_time u b n <= steps.
Proof.
  intros Side. apply least_spec; unfold transform_time_suffices.
  - intros x Hx. rewrite orb_true_iff, !whole_power_below; [reflexivity|..];
      destruct (accumulates u), (is_weak u); lia.
  - intros x y Order [Cpu|Unit]; [left; rewrite Cpu|right; rewrite Unit];
      apply Z.pow_le_mono_r; destruct (accumulates u); nia.
  - lia.
  - left. apply crude_bound. lia.
Qed.

Theorem transform_time_proved : forall u b n, (1 <= side u)%nat ->
  needs_time (transforms b n) u (transform_time u b n).
Proof.
  intros u b n Side given program Run Class. apply transform_time_least; [easy|lia|].
  now apply (transforms_need_time u Side b n given).
Qed.

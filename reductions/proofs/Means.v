(** Sums, products and powers of rational numbers, and the inequality of the means.

    The geometric mean of some numbers is at most their arithmetic mean. The proof adds one number
    at a time, and uses that a power lies above its tangents. Two consequences serve the bounds on
    the DFT. If the reciprocals of n numbers add up to at most 1, their product is at least nⁿ.
    And (1 + 1/k)ᵏ·(1 − 1/j)ʲ is at most 1, which gives numbers that are above Euler's. *)
From Tandem Require Import Statements Lists.
From Coq Require Export Lqa Qpower.
Local Open Scope Q_scope.

(** * Order and powers *)

Lemma as_rational_le (k j : nat) : (k <= j)%nat -> k <= j.
Proof. rewrite <- Zle_Qle. lia. Qed.

Lemma as_rational_S (k : nat) : S k == k + 1.
Proof. now rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus. Qed.

Lemma as_rational_add (m n : nat) : (m + n)%nat == m + n.
Proof. now rewrite Nat2Z.inj_add, inject_Z_plus. Qed.

Lemma as_rational_mul (m n : nat) : (m * n)%nat == m * n.
Proof. now rewrite Nat2Z.inj_mul, inject_Z_mult. Qed.

Lemma as_rational_nonneg (k : nat) : 0 <= k.
Proof. apply (as_rational_le 0). lia. Qed.

Lemma times_le x y x' y' : 0 <= x -> 0 <= y -> x <= x' -> y <= y' -> x * y <= x' * y'.
Proof. nra. Qed.

Lemma power_add x (k j : Z) : (0 <= k)%Z -> (0 <= j)%Z -> x ^ (k + j) == x ^ k * x ^ j.
Proof.
  intros Hk Hj. destruct (Z.eq_dec k 0) as [->|]; [simpl; ring|]. apply Qpower_plus'. lia.
Qed.

Lemma power_S x (k : nat) : x ^ S k == x * x ^ k.
Proof. rewrite Nat2Z.inj_succ, <- Z.add_1_l. now rewrite power_add by lia. Qed.

Lemma power_le x y (k : Z) : (0 <= k)%Z -> 0 <= x -> x <= y -> x ^ k <= y ^ k.
Proof.
  intros Hk Hx Hxy. rewrite <- (Z2Nat.id k Hk). induction (Z.to_nat k) as [|j IH]; [easy|].
  rewrite !power_S. apply times_le; auto using Qpower_0_le.
Qed.

Lemma power_lt x y (k : Z) : (0 < k)%Z -> 0 <= x -> x < y -> x ^ k < y ^ k.
Proof.
  intros Hk Hx Hxy. replace k with (1 + (k - 1))%Z by lia. rewrite !power_add, !Qpower_1_r by lia.
  assert (x ^ (k - 1) <= y ^ (k - 1)) by (apply power_le; lia || lra).
  assert (0 < y ^ (k - 1)) by (apply Qpower_0_lt; lra). nra.
Qed.

(** An inequality between powers holds between their roots. *)
Lemma root_le x y (k : Z) : (0 < k)%Z -> 0 <= y -> x ^ k <= y ^ k -> x <= y.
Proof.
  intros Hk Hy Powers. apply Qnot_lt_le. intros Less%(power_lt y x k Hk Hy). lra.
Qed.

(** * Sums and products over a list *)

Section Lists.
Context {T : Type}.
Implicit Types (f g : T -> Q) (l : list T).

Fixpoint sum_of f l : Q := match l with [] => 0 | x :: r => f x + sum_of f r end.
Fixpoint product_of f l : Q := match l with [] => 1 | x :: r => f x * product_of f r end.

Lemma sum_of_le f g l : (forall x, In x l -> f x <= g x) -> sum_of f l <= sum_of g l.
Proof. induction l; simpl; intros; [easy|]. apply Qplus_le_compat; auto. Qed.

Lemma sum_of_const c l : sum_of (fun _ => c) l == length l * c.
Proof. induction l as [|x l IH]; [easy|]. cbn [sum_of length]. rewrite IH, as_rational_S. ring. Qed.

Lemma sum_of_add f g l : sum_of (fun x => f x + g x) l == sum_of f l + sum_of g l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_of_scale c f l : sum_of (fun x => c * f x) l == c * sum_of f l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_of_nonneg f l : (forall x, In x l -> 0 <= f x) -> 0 <= sum_of f l.
Proof. intros Sign%sum_of_le. rewrite sum_of_const in Sign. lra. Qed.

Lemma term_le_sum f l x : (forall y, 0 <= f y) -> In x l -> f x <= sum_of f l.
Proof.
  intros Sign. induction l as [|y l IH]; [easy|]. simpl. intros [->|Later%IH].
  - pose proof (sum_of_nonneg f l (fun y _ => Sign y)). lra.
  - specialize (Sign y). lra.
Qed.

Lemma product_of_nonneg f l : (forall x, In x l -> 0 <= f x) -> 0 <= product_of f l.
Proof. induction l; simpl; intros; [easy|]. apply Qmult_le_0_compat; auto. Qed.

Lemma product_of_ext f g l : (forall x, In x l -> f x == g x) -> product_of f l == product_of g l.
Proof. induction l; simpl; intros; [easy|]. apply Qmult_comp; auto. Qed.

Lemma product_of_const c l : product_of (fun _ => c) l == c ^ length l.
Proof. induction l as [|x l IH]; [easy|]. cbn [product_of length]. now rewrite IH, power_S. Qed.

Lemma product_of_mul f g l : product_of (fun x => f x * g x) l == product_of f l * product_of g l.
Proof. induction l as [|x l IH]; simpl; [easy|]. rewrite IH. ring. Qed.

Lemma product_of_app f l r : product_of f (l ++ r) == product_of f l * product_of f r.
Proof. induction l as [|x l IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma product_of_if (test : T -> bool) c l :
  product_of (fun x => if test x then c else 1) l == c ^ length (filter test l).
Proof.
  induction l as [|x l IH]; [easy|]. cbn [product_of filter]. rewrite IH.
  destruct (test x); cbn [length]; rewrite ?power_S; ring.
Qed.

Lemma product_of_each f c n (group : nat -> list T) : 0 <= c ->
  (forall i, (i < n)%nat -> c <= product_of f (group i)) ->
  c ^ n <= product_of f (each i < n, group i).
Proof.
  intros Hc. induction n as [|n IH]; intros Each; [easy|].
  rewrite each_S, product_of_app, power_S, Qmult_comm. apply times_le; auto using Qpower_0_le.
Qed.
End Lists.

Lemma sum_of_swap {S T} (f : S -> T -> Q) l r :
  sum_of (fun x => sum_of (f x) r) l == sum_of (fun y => sum_of (fun x => f x y) l) r.
Proof.
  induction l as [|x l IH]; simpl.
  - rewrite sum_of_const. ring.
  - now rewrite sum_of_add, IH.
Qed.

(** * The means *)

(** The power k + 1 lies above its tangent at c. *)
Lemma above_tangent a c (k : nat) : 0 <= a -> 0 <= c -> ((k + 1) * a - k * c) * c ^ k <= a ^ S k.
Proof.
  intros Ha Hc. induction k as [|k IH]; [simpl; change (inject_Z 0) with 0; lra|].
  rewrite (power_S a), (power_S c), as_rational_S.
  assert (Gap : 0 <= (k + 1) * c ^ k * (a - c) ^ 2).
  { pose proof (as_rational_nonneg k).
    apply Qmult_le_0_compat; [apply Qmult_le_0_compat|]; auto using Qpower_0_le, Qsqr_nonneg. lra. }
  apply (Qmult_le_compat_r _ _ a) in IH; [|easy].
  change ((a - c) ^ 2) with ((a - c) * (a - c)) in Gap. lra.
Qed.

(** If the arithmetic mean is at most a, then so is the geometric mean. *)
Theorem means {T} (f : T -> Q) l : (forall x, 0 <= f x) ->
  forall a, 0 <= a -> sum_of f l <= length l * a -> product_of f l <= a ^ length l.
Proof.
  intros Sign. induction l as [|x l IH]; intros a Ha Sum; [easy|].
  cbn [sum_of product_of length] in *. rewrite as_rational_S in Sum.
  assert (Mean : exists c, 0 <= c /\ sum_of f l == length l * c).
  { destruct l as [|y l]; [now exists 0|].
    pose proof (as_rational_nonneg (length l)). pose proof (as_rational_S (length l)).
    exists (sum_of f (y :: l) / S (length l)). cbn [length]. split; [|field; lra].
    apply Qle_shift_div_l; [lra|]. rewrite Qmult_0_l. now apply sum_of_nonneg. }
  destruct Mean as (c & Hc & Mean). eapply Qle_trans; [|apply (above_tangent a c); easy].
  apply times_le; auto using product_of_nonneg; [|apply IH]; lra.
Qed.

(** If the reciprocals of n numbers add up to at most 1, their product is at least nⁿ. *)
Lemma reciprocal_means {T} (f : T -> Q) l : (forall x, 0 < f x) ->
  sum_of (fun x => / f x) l <= 1 -> length l ^ length l <= product_of f l.
Proof.
  intros Sign Sum. pose proof (as_rational_nonneg (length l)) as Hn.
  assert (Small : product_of (fun x => length l * / f x) l <= 1 ^ length l).
  { apply means; [|easy|rewrite sum_of_scale; nra].
    intros x. apply Qmult_le_0_compat; auto using Qinv_le_0_compat, Qlt_le_weak. }
  rewrite Qpower_1 in Small. rewrite <- product_of_const.
  rewrite (product_of_ext _ (fun x => length l * / f x * f x)), product_of_mul.
  - assert (0 <= product_of f l) by auto using product_of_nonneg, Qlt_le_weak. nra.
  - intros x _. specialize (Sign x). field. lra.
Qed.

(** * Euler's number *)

(** Take k numbers 1 + 1/k and j numbers 1 − 1/j. Their arithmetic mean is 1. *)
Lemma compound_interest (k j : positive) : (1 + (1 # k)) ^ Zpos k * (1 - (1 # j)) ^ Zpos j <= 1.
Proof.
  pose (f (up : bool) := if up then 1 + (1 # k) else 1 - (1 # j)).
  assert (Sign : forall up, 0 <= f up) by (intros []; unfold Qle; cbn -[Z.mul Z.add]; lia).
  assert (Sum : forall up n r, sum_of f (repeat up n ++ r) == n * f up + sum_of f r).
  { intros up n r. induction n as [|n IH]; cbn [repeat app sum_of]; [ring|].
    rewrite IH, as_rational_S. ring. }
  assert (Product : forall up n, product_of f (repeat up n) == f up ^ n).
  { intros up n. induction n as [|n IH]; [easy|]. now rewrite power_S, <- IH. }
  pose proof (means f (repeat true (Pos.to_nat k) ++ repeat false (Pos.to_nat j) ++ []) Sign 1)
    as Means.
  rewrite !Sum, app_nil_r, product_of_app, !Product, Qpower_1 in Means.
  rewrite app_length, !repeat_length, Nat2Z.inj_add, !positive_nat_Z in Means.
  apply Means; [easy|]. unfold Qle; cbn -[Z.mul Z.add]. lia.
Qed.

(** So e is above Euler's number if 1/e is at most (1 − 1/j)ʲ for some j. *)
Lemma above_euler_by (j : positive) e : 0 <= e -> 1 <= e * (1 - (1 # j)) ^ Zpos j -> above_euler e.
Proof.
  intros He Large k. pose proof (compound_interest k j).
  assert (0 <= (1 + (1 # k)) ^ Zpos k) by now apply Qpower_0_le. nra.
Qed.

Lemma three_above_euler : above_euler 3.
Proof. now apply (above_euler_by 6). Qed.

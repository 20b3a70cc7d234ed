(** Few factors and sums allow few products. Each such fact gives the segment lemma a price. *)
From Tandem Require Import Statements Lists Terms Segments.
Local Open Scope nat_scope.

(** * Three inequalities *)

Lemma mean_of_two x y : 4 * (x * y) <= (x + y) * (x + y).
Proof. pose proof (Z.square_nonneg (x - y)). lia. Qed.

Lemma mean_of_three x y z : 27 * (x * y * z) <= (x + y + z) * (x + y + z) * (x + y + z).
Proof.
  assert (Square : forall (weight : nat) d, (0 <= weight * (d * d))%Z) by nia.
  pose proof (Square (x + y + 7 * z) (x - y)%Z). pose proof (Square (y + z + 7 * x) (y - z)%Z).
  pose proof (Square (z + x + 7 * y) (z - x)%Z). clear Square. lia.
Qed.

(** √(ab) + √(a'b') ≤ √((a + a')(b + b')) *)
Lemma cauchy_schwarz x a b x' a' b' :
  x * x <= a * b -> x' * x' <= a' * b' -> (x + x') * (x + x') <= (a + a') * (b + b').
Proof.
  intros First Second. enough (2 * x * x' <= a * b' + a' * b) by lia. apply Nat.square_le_mono.
  pose proof (Nat.mul_le_mono _ _ _ _ First Second). pose proof (mean_of_two (a * b') (a' * b)).
  lia.
Qed.

(** * Matrix products *)

Definition spanned (lefts rights sums : list name) (some : list product) : Prop :=
  forall p, In p some -> In (lhs p) lefts /\ In (rhs p) rights /\ In (into p) sums.

(** Loomis and Whitney. The terms with one inner index are at most the sums, and at most the pairs
    of their own factors. No other term has those factors, so take them all away and repeat. *)
Theorem loomis_whitney terms sums : like_a_product terms -> forall some lefts rights,
  NoDup some -> incl some terms -> spanned lefts rights sums some ->
  length some * length some <= length lefts * length rights * length sums.
Proof.
  intros [k Index] some. induction some as [some IH] using (induction_ltof1 _ (@length product)).
  intros lefts rights Different Terms Spanned.
  destruct (list_eq_dec product_eq some []) as [->|Some]; [apply Nat.le_0_l|].
  assert (exists first, In first some) as [first First]
    by now destruct some as [|p]; [|exists p; left].
  pose (test p := k p =? k first). pose (layer := filter test some).
  assert (Layer : forall p, In p layer <-> In p some /\ k p = k first).
  { intros p. unfold layer, test. now rewrite filter_In, Nat.eqb_eq. }
  rewrite <- (split_length test some), <- (split_length (among (map lhs layer)) lefts),
    <- (split_length (among (map rhs layer)) rights), <- Nat.mul_assoc,
    (Nat.mul_add_distr_r _ _ (length sums)).
  apply cauchy_schwarz; rewrite Nat.mul_assoc; [apply Nat.mul_le_mono|].
  - rewrite <- prod_length. apply (inject (fun p => (lhs p, rhs p))); [now apply NoDup_filter| |].
    + intros p Here. destruct (Spanned p) as (? & ? & _); [now apply Layer|].
      apply in_prod; apply filter_In; rewrite among_true; auto using in_map.
    + intros p q [? ?]%Layer [? ?]%Layer [= ? ?]. apply Index; auto; congruence.
  - apply (inject into); [now apply NoDup_filter|now intros p [?%Spanned _]%Layer|].
    intros p q [? ?]%Layer [? ?]%Layer ?. apply Index; auto; congruence.
  - apply IH; [|now apply NoDup_filter|intros p [? _]%filter_In; auto|].
    + pose proof (split_length test some) as Split. fold layer in Split.
      assert (In first layer) by now apply Layer. unfold ltof.
      destruct layer; simpl in *; [easy|lia].
    + intros p [Here Other%negb_true_iff%Nat.eqb_neq]%filter_In.
      rewrite !filter_In, !negb_true_iff, !among_false, !in_map_iff.
      repeat split; try now apply Spanned.
      all: intros (q & ? & [? Same]%Layer); apply Other; rewrite <- Same; apply Index; auto.
Qed.

(** c·W ≤ √M·Q, for a constant c. With X = 3M, it follows from 27·(cW)² ≤ 4x³. *)
Definition root_pays (c M w q : nat) : Prop := (c * w) * (c * w) <= M * q * q.

Lemma root_price terms c M : 1 <= M ->
  (forall some operands sums, NoDup some -> incl some terms ->
     (forall p, In p some -> covered operands sums p) ->
     let x := length operands + length sums in
     27 * ((c * length some) * (c * length some)) <= 4 * (x * x * x)) ->
  price terms M (3 * M) (root_pays c M).
Proof.
  intros Memory Few; split; unfold root_pays; [lia| | |].
  - intros w q w' q' First Second. pose proof (cauchy_schwarz _ _ _ _ _ _ First Second). lia.
  - intros w q w' q' Pays Fewer More. transitivity (c * w * (c * w)); [|rewrite Pays];
      repeat apply Nat.mul_le_mono; easy.
  - intros some operands sums Different Terms Covered.
    specialize (Few _ _ _ Different Terms Covered).
    cbv zeta in Few. revert Few. generalize (length operands + length sums), (c * length some).
    intros x w Few Fits. pose proof (Nat.mul_le_mono_l _ _ (x * x) Fits).
    pose proof (Nat.mul_le_mono_l _ _ M (Nat.mul_le_mono _ _ _ _ Fits Fits)).
    destruct (Nat.min_spec x (3 * M - M)) as [[_ ->]|[_ ->]]; [lia|].
    replace (3 * M - M) with (2 * M); lia.
Qed.

(** One word may be a left and a right factor: a operands and c sums allow a·√c products. *)
Theorem shared_price terms M :
  1 <= M -> like_a_product terms -> price terms M (3 * M) (root_pays 1 M).
Proof.
  intros ? Product. apply root_price; [easy|]. intros some operands sums Different Terms Covered x.
  pose proof (loomis_whitney terms sums Product some operands operands Different Terms Covered).
  pose proof (mean_of_three (length operands) (length operands) (2 * length sums)). subst x; lia.
Qed.

Lemma two_sides terms some operands sums : separate terms -> incl some terms ->
  (forall p, In p some -> covered operands sums p) ->
  exists lefts rights,
    length operands = length lefts + length rights /\ spanned lefts rights sums some.
Proof.
  intros Separate Terms Covered. pose (is_left := among (map lhs terms)).
  exists (filter is_left operands), (filter (fun v => negb (is_left v)) operands).
  split; [now rewrite split_length|]. intros p Here. destruct (Covered p Here) as (? & ? & ?).
  unfold is_left. rewrite !filter_In, negb_true_iff, among_true, among_false.
  repeat split; auto using in_map. intros (q & Same & ?)%in_map_iff.
  revert Same; apply Separate; auto.
Qed.

Theorem separate_price terms M : 1 <= M -> like_a_product terms -> separate terms ->
  price terms M (3 * M) (root_pays 2 M).
Proof.
  intros ? Product Separate. apply root_price; [easy|].
  intros some operands sums Different Terms Covered.
  destruct (two_sides _ _ _ _ Separate Terms Covered) as (lefts & rights & -> & Spanned).
  pose proof (loomis_whitney terms sums Product some lefts rights Different Terms Spanned).
  pose proof (mean_of_three (length lefts) (length rights) (length sums)). cbv zeta; lia.
Qed.

(** The last index of a name. *)
Definition column (v : name) : nat :=
  match v with A _ _ j | B _ _ j | C _ _ j | D _ _ j => j | Other _ => 0 end.

(** These show [like_a_product] and [separate] of the terms of a class. *)
Ltac is_a_product :=
  exists (fun p => column (lhs p)); unfold_terms; intros ? ? ? ?; members;
  cbn [lhs rhs into column]; intuition congruence.
Ltac is_separate := unfold separate; unfold_terms; intros; members; easy.

(** * Long multiplication *)

Lemma greatest {T} (f : T -> Z) (l : list T) :
  l <> [] -> exists best, In best l /\ forall x, In x l -> (f x <= f best)%Z.
Proof.
  induction l as [|x [|y l] IH]; [easy|exists x; simpl; intuition (subst; lia)|]. intros _.
  destruct IH as (best & ? & Best); [easy|]. destruct (Z.le_ge_cases (f x) (f best)).
  - exists best; split; [now right|]. intros z [<-|?]; auto.
  - exists x; split; [now left|]. intros z [<-|?%Best]; lia.
Qed.

(** A hook is the terms that have the lowest left digit or the highest right digit. No two of them
    go into one sum. Peel off t hooks, and at most a·b terms are left. *)
Theorem hooks d e sums a b t : forall some lefts rights,
  NoDup some -> incl some (digit_terms d e) -> spanned lefts rights sums some ->
  length lefts <= t + a -> length rights <= t + b -> length some <= t * length sums + a * b.
Proof.
  unfold digit_terms. induction t as [|t IH]; intros some lefts rights Different Terms Spanned ? ?.
  { transitivity (length (list_prod lefts rights));
      [|rewrite prod_length; now apply Nat.mul_le_mono].
    apply (inject (fun p => (lhs p, rhs p))); [easy|intros p ?%Spanned; now apply in_prod|].
    intros p q ?%Terms ?%Terms; members; simpl; congruence. }
  destruct (list_eq_dec product_eq some []) as [->|Some]; [apply Nat.le_0_l|].
  destruct (greatest (fun p => - column (lhs p))%Z some Some) as (low & (Low & _)%Spanned & Lowest).
  destruct (greatest (fun p => column (rhs p)) some Some)
    as (high & (_ & High & _)%Spanned & Highest).
  pose (on_hook p := among [lhs low] (lhs p) || among [rhs high] (rhs p)).
  rewrite <- (split_length on_hook some), Nat.mul_succ_l, (Nat.add_comm (t * _)), <- Nat.add_assoc.
  apply Nat.add_le_mono.
  - apply (inject into); [now apply NoDup_filter|now intros p [?%Spanned _]%filter_In|].
    assert (Hook : forall p, In p (filter on_hook some) -> exists i j,
      p = Product (A 0 0 i) (B 0 0 j) (C 0 0 (i + j)) /\ column (lhs low) <= i /\
      j <= column (rhs high) /\ (i = column (lhs low) \/ j = column (rhs high))).
    { intros p [Here On]%filter_In. specialize (Lowest p Here). specialize (Highest p Here).
      apply Terms in Here. apply orb_true_iff in On as [On%among_true|On%among_true];
        destruct On as [Same%(f_equal column)|[]]; members; simpl in *;
        do 2 eexists; (split; [reflexivity|lia]). }
    intros p q (i & j & -> & ?)%Hook (i' & j' & -> & ?)%Hook [= ?].
    now assert (i = i' /\ j = j') as [-> ->] by lia.
  - apply (remove_length_lt name_eq) in Low, High.
    apply (IH _ (remove name_eq (lhs low) lefts) (remove name_eq (rhs high) rights)); try lia.
    + now apply NoDup_filter.
    + intros p [? _]%filter_In; auto.
    + intros p [(? & ? & ?)%Spanned [Left Right]%negb_true_iff%orb_false_iff]%filter_In.
      rewrite among_false in Left, Right; simpl in *. repeat split; auto; apply in_in_remove; auto.
Qed.

(** The best number of hooks is the nearest to (a + b - c)/2 that is possible. *)
Lemma best_hooks w a b c :
  (forall t a' b', a = t + a' -> b = t + b' -> w <= t * c + a' * b') ->
  12 * w <= (a + b + c) * (a + b + c) + 3.
Proof.
  intros Hooks.
  assert (Lopsided : forall x y z, w <= x * y -> x + y <= z ->
                       12 * w <= (x + y + z) * (x + y + z) + 3).
  { intros x y z ? ?. pose proof (mean_of_two x y).
    assert (2 * (x + y) * (2 * (x + y)) <= (x + y + z) * (x + y + z))
      by (apply Nat.mul_le_mono; lia).
    lia. }
  destruct (le_lt_dec (a + b) c); [apply Lopsided; [now apply (Hooks 0)|easy]|].
  destruct (le_lt_dec (a + c) b).
  { pose proof (Hooks a 0 (b - a)). pose proof (Lopsided a c b). lia. }
  destruct (le_lt_dec (b + c) a).
  { pose proof (Hooks b (a - b) 0). pose proof (Lopsided b c a). lia. }
  assert (exists t a' b', a = t + a' /\ b = t + b' /\ (a' + b' = c \/ a' + b' = c + 1))
    as (t & a' & b' & Ha & Hb & Parity).
  { destruct (Nat.Even_or_Odd (a + b - c)) as [[t ?]|[t ?]]; exists t, (a - t), (b - t); lia. }
  specialize (Hooks t a' b' Ha Hb). clear - Ha Hb Parity Hooks.
  pose proof (Z.square_nonneg (a - b)). pose proof (Z.square_nonneg (b - c)).
  pose proof (Z.square_nonneg (c - a)). subst a b. zify.
  destruct Parity; [replace (Z.of_nat c) with (a' + b')%Z in * by lia
                   |replace (Z.of_nat c) with (a' + b' - 1)%Z in * by lia]; lia.
Qed.

(** c·W ≤ d·Q *)
Definition linear_pays (c d w q : nat) : Prop := c * w <= d * q.

Lemma linear_price terms c d M : 1 <= M -> separate terms ->
  (forall some lefts rights sums, NoDup some -> incl some terms -> spanned lefts rights sums some ->
     let x := length lefts + length rights + length sums in
     1 <= x <= 2 * M -> c * length some <= d * min x M) ->
  price terms M (2 * M) (linear_pays c d).
Proof.
  intros Memory Separate Few; split; unfold linear_pays; [lia|lia|nia|].
  intros some operands sums Different Terms Covered.
  destruct (two_sides _ _ _ _ Separate Terms Covered) as (lefts & rights & -> & Spanned).
  replace (2 * M - M) with M by lia. intros Fits. destruct some as [|p some]; [simpl; lia|].
  apply Few; auto. destruct (Spanned p (in_eq _ _)) as [? _], lefts; simpl in *; [easy|lia].
Qed.

Theorem digit_price d e M : 1 <= M ->
  price (digit_terms d e) M (2 * M) (linear_pays (12 * M) (4 * M * M + 3)).
Proof.
  intros Memory. apply linear_price; [easy|is_separate|].
  intros some lefts rights sums Different Terms Spanned x Fits.
  assert (Few : 12 * length some <= x * x + 3).
  { apply best_hooks; intros. apply (hooks d e _ _ _ _ some lefts rights); auto; lia. }
  clearbody x. apply (Nat.mul_le_mono_l _ _ M) in Few. transitivity (M * (x * x + 3)); [lia|].
  clear - Fits. destruct (Nat.min_spec x M) as [[? ->]|[? ->]].
  - assert (M * x * x <= M * x * M /\ M * 1 <= M * (M * x))
      by (split; apply Nat.mul_le_mono_l; nia).
    lia.
  - assert (x * x <= 4 * M * M) by nia. nia.
Qed.

(** * Polynomials

    A point takes two words, for itself and its sum. So u points and c coefficients count 2u + c,
    and allow uc products. *)
Theorem evaluation_price n p M : 1 <= M -> price (evaluation_terms n p) M (2 * M) (linear_pays 2 M).
Proof.
  intros Memory. apply linear_price; [easy|is_separate|].
  intros some lefts rights sums Different Terms Spanned x Fits.
  assert (length some <= length lefts * length rights /\
          length some <= length sums * length rights).
  { rewrite <- !prod_length. unfold evaluation_terms in Terms.
    split; [apply (inject (fun y => (lhs y, rhs y)))|apply (inject (fun y => (into y, rhs y)))];
      auto.
    1, 3: intros y ?%Spanned; now apply in_prod.
    all: intros y z ?%Terms ?%Terms; members; simpl; congruence. }
  pose proof (mean_of_two (length lefts + length sums) (length rights)).
  assert (Few : 8 * length some <= x * x) by (subst x; lia). clearbody x. clear - Few Fits.
  destruct (Nat.min_spec x M) as [[? ->]|[? ->]]; nia.
Qed.

(** The direct bounds on time, for each class.

    Each is the direct bound of Time.v, so it remains to count the double steps and the squares.
    Where the factors come from separate arrays, two terms of one sum have four different factors,
    and there is neither. In A·A, two terms of the sum (i, j) have only three factors if they are
    those of k = i and k = j, or if i = j and one of them is the square of A(i, i). Either way
    the term of k = i is among them, so each sum allows one double step. *)
From Tandem Require Import Statements Lists Terms Time.
Local Open Scope nat_scope.

(** * Counting the double steps *)

(** Two different terms of one sum have four different factors, unless one is [special]. *)
Definition crowd_around (special terms : list product) : Prop :=
  forall p q, In p terms -> In q terms -> into p = into q ->
    p = q \/ In p special \/ In q special \/ NoDup (factors [p; q]).

(** So of any two terms that one step forms, one is special. *)
Lemma special_among special terms some p q : crowd_around special terms -> fit_in 3 terms some ->
  In p some -> In q some -> p <> q -> In p special \/ In q special.
Proof.
  intros Crowd Fits First Second Different. pose proof Fits as (_ & Terms & _ & Few).
  destruct (Crowd p q) as [|[|[|Four]]]; eauto using same_sum; [easy|].
  apply (at_most_length _ _ _ Few) in Four; [simpl in Four; lia|].
  apply factors_of in First, Second. intros v Factor; simpl in Factor; intuition congruence.
Qed.

(** If each sum has at most one special term, each double step takes one, and no step forms three
    terms. *)
Lemma double_steps_of special terms : crowd_around special terms ->
  (forall p q, In p special -> In q special -> into p = into q -> p = q) ->
  double_steps terms (length special).
Proof.
  intros Crowd One. split.
  - intros [|p [|q [|r rest]]] Fits; try (simpl; lia). exfalso.
    assert (Pair : forall x y, In x [p; q; r] -> In y [p; q; r] -> x <> y ->
      In x special <-> ~ In y special).
    { intros x y X Y Different. apply (incl_appl rest (incl_refl _)) in X, Y.
      pose proof (special_among _ _ _ x y Crowd Fits X Y Different).
      pose proof (One x y). pose proof (same_sum _ _ _ x y Fits X Y). tauto. }
    destruct Fits as (Once & _). rewrite !NoDup_cons_iff in Once. simpl in Once.
    assert (In p special <-> ~ In q special) by (apply Pair; simpl; intuition).
    assert (In p special <-> ~ In r special) by (apply Pair; simpl; intuition).
    assert (In q special <-> ~ In r special) by (apply Pair; simpl; intuition).
    tauto.
  - intros pairs Once Pairs.
    pose (is_special p := if in_dec product_eq p special then true else false).
    transitivity (length (filter is_special (concat pairs))).
    + clear Once; induction pairs as [|two pairs IH]; [easy|].
      simpl. rewrite filter_app, app_length. apply (Nat.add_le_mono 1); [|auto with datatypes].
      destruct (Pairs two (in_eq _ _)) as (Two & Fits). destruct two as [|p [|q []]]; try easy.
      assert (p <> q) by (destruct Fits as ([? _]%NoDup_cons_iff & _); simpl in *; intuition).
      destruct (special_among _ _ _ p q Crowd Fits); simpl; auto;
        unfold is_special; do 2 destruct in_dec; simpl; (lia || easy).
    + apply NoDup_incl_length; [now apply NoDup_filter|].
      intros p [_ Special]%filter_In. unfold is_special in Special. now destruct in_dec.
Qed.

(** * Factors from separate arrays *)

(** No value is both a left and a right factor, and no sum has the same factor twice. *)
Definition spread (terms : list product) : Prop :=
  forall p q, In p terms -> In q terms ->
    lhs p <> rhs q /\ (into p = into q -> lhs p = lhs q \/ rhs p = rhs q -> p = q).

Lemma spread_crowd special terms : spread terms -> crowd_around special terms.
Proof.
  intros Spread p q P Q Sum. destruct (product_eq p q); [now left|do 3 right].
  destruct (Spread p q P Q) as [? Shared], (Spread q p Q P) as [? _],
    (Spread p p P P) as [? _], (Spread q q Q Q) as [? _].
  assert (lhs p <> lhs q /\ rhs p <> rhs q) as [? ?] by tauto. all_different.
Qed.

(** Terms that are spread have the direct bound with no double step and no square. *)
Lemma spread_bound u terms (C : nat) : 1 <= side u -> NoDup terms -> spread terms ->
  at_most C (map into terms) -> needs_time (forms terms []) u (direct_time u (length terms) C 0).
Proof.
  intros Side Once Spread Sums. rewrite <- (Nat.add_0_r C).
  apply (direct_bound_proved u Side terms [] C 0 0); [| |easy|].
  - split; [easy|]. intros x y s P Q. now destruct (Spread _ _ P Q).
  - apply (double_steps_of []); [now apply spread_crowd|easy].
  - exists []; split; [easy|]. intros p P. apply (Spread p p P P).
Qed.

(** Shows that the terms of a class are spread, by comparing their indices. *)
Ltac compare_indices :=
  intros ? ? ? ?; unfold_terms; members; cbn [lhs rhs into];
  (split; [discriminate|intros [=] [[=]|[=]]; subst; repeat f_equal; lia]).

(** A bound holds of any smaller class. *)
Lemma needs_time_within (K K' : class) u bound : needs_time K u bound ->
  (forall given h, K' given h -> K given h) -> needs_time K' u bound.
Proof. intros Bound Within given program Run ?%Within. now apply (Bound given). Qed.

Theorem product_time_bound_proved : forall u, 1 <= side u -> forall t p n q,
  needs_time (matrix_products t p n q) u (product_time u t p n q) /\
  needs_time (sketches t p n q) u (product_time u t p n q).
Proof.
  intros u Side t p n q.
  enough (Bound : needs_time (forms (product_terms t p n q) []) u (product_time u t p n q))
    by (split; apply (needs_time_within _ _ _ _ Bound); now intros ? ? []).
  unfold product_time. rewrite <- product_terms_length, (sum_total _ _ (fun r => p r * q r)) by lia.
  apply spread_bound; [easy|apply product_terms_NoDup|compare_indices|apply product_sums].
Qed.

Theorem block_elimination_time_bound_proved : forall u, 1 <= side u -> forall n b, 1 <= b ->
  needs_time (elimination n b) u (elimination_time u (block_elimination_count n b) n).
Proof.
  intros u Side n b Block.
  apply (needs_time_within (forms (elimination_terms n b) [])); [|now intros ? ? []].
  unfold elimination_time. rewrite <- elimination_terms_length by easy.
  replace (n * (n - 1))%Z with (Z.of_nat ((n - 1) * n)) by nia.
  apply spread_bound; [easy|apply elimination_terms_NoDup|compare_indices|apply elimination_sums].
Qed.

Theorem elimination_time_bound_proved : forall u, 1 <= side u -> forall n,
  needs_time (elimination n 1) u (elimination_time u (elimination_count n) n).
Proof.
  intros. rewrite <- plain_elimination_count. now apply block_elimination_time_bound_proved.
Qed.

Theorem closure_time_bound_proved : forall u, 1 <= side u -> forall n b, 1 <= b ->
  needs_time (closure n b) u (closure_time u n b).
Proof.
  intros u Side n b Block.
  apply (needs_time_within (forms (closure_terms n b) [])); [|now intros ? ? []].
  unfold closure_time. rewrite <- closure_terms_length by easy.
  replace (3 * n ^ 2)%Z with (Z.of_nat (3 * (n * n))) by lia.
  apply spread_bound; [easy|apply closure_terms_NoDup|compare_indices|apply closure_sums].
Qed.

Theorem multiplication_time_bound_proved : forall u, 1 <= side u -> forall d e, 1 <= d ->
  needs_time (long_multiplication d e) u (multiplication_time u d e).
Proof.
  intros u Side d e Digits.
  apply (needs_time_within (forms (digit_terms d e) [])); [|now intros ? ? []].
  unfold multiplication_time. rewrite <- Nat2Z.inj_mul, <- digit_terms_length.
  replace (d + e - 1)%Z with (Z.of_nat (d + e - 1)) by lia.
  apply spread_bound; [easy|apply digit_terms_NoDup|compare_indices|apply digit_sums].
Qed.

(** * Squarings

    Seidel's algorithm has the terms of q squarings, and those of q - 1 products of separate
    arrays. We allow any number t - 1 of the latter, so that t = 0 gives the squarings alone. *)

Section Squarings.
  Variables n q t : nat.
  Let terms := square_terms n q ++ back_terms n t.
  Let own_row (r i j : nat) := Product (A r i i) (A r i j) (C r i j).

  Lemma back_spread : spread (back_terms n t).
  Proof.
    intros p p' ? ?; unfold_terms; members; cbn [lhs rhs into].
    split; [now apply distance_is_left|]. intros [=] [(_ & _ & ?)%same_distance|[=]]; congruence.
  Qed.

  Lemma squaring_distinct : distinct terms.
  Proof.
    split.
    - apply NoDup_app_iff. repeat split; [apply square_terms_NoDup|apply back_terms_NoDup|].
      intros p ? ?. unfold_terms; members; discriminate.
    - intros x y s [Square|Back]%in_app_or [Square'|Back']%in_app_or;
        [unfold_terms; members; congruence..|]. now destruct (back_spread _ _ Back Back').
  Qed.

  Lemma in_square_terms p : In p (square_terms n q) ->
    exists r i k j, r < q /\ i < n /\ j < n /\ p = Product (A r i k) (A r k j) (C r i j).
  Proof. intros; unfold_terms; members. now repeat eexists. Qed.

  (** The special term of the sum (i, j) is that of k = i. *)
  Lemma squaring_crowd : crowd_around (each r < q, each i < n, each j < n, [own_row r i j]) terms.
  Proof.
    intros p p' [Square|Back]%in_app_or [Square'|Back']%in_app_or.
    - apply in_square_terms in Square as (r & i & k & j & ? & ? & ? & ->).
      apply in_square_terms in Square' as (? & ? & k' & ? & _ & _ & _ & ->).
      intros [= <- <- <-].
      destruct (Nat.eq_dec k k') as [->|]; [now left|right].
      destruct (Nat.eq_dec k i) as [->|]; [left; now member|right].
      destruct (Nat.eq_dec k' i) as [->|]; [left; now member|right]. all_different.
    - unfold_terms; members; discriminate.
    - unfold_terms; members; discriminate.
    - apply (spread_crowd _ (back_terms n t)); [apply back_spread|easy|easy].
  Qed.

  Lemma squaring_double_steps : double_steps terms (q * (n * (n * 1))).
  Proof.
    replace (q * _) with (length (each r < q, each i < n, each j < n, [own_row r i j])) by count.
    apply double_steps_of; [apply squaring_crowd|].
    intros p p' ? ?; members. now intros [= -> -> ->].
  Qed.

  (** The squares are those of the diagonal entries. The formula allows n for every product. *)
  Lemma squaring_squares : has_squares terms ((q + (t - 1)) * n).
  Proof.
    exists (each r < q, each i < n, [own_row r i i]); split.
    - replace (length _) with (q * (n * 1)) by (symmetry; count). nia.
    - intros p [Square|Back]%in_app_or; [|now destruct (back_spread _ _ Back Back)].
      unfold_terms; members; intros [=]; subst. now member.
  Qed.

  Lemma squaring_sums : at_most ((q + (t - 1)) * (n * n)) (map into terms).
  Proof.
    destruct (square_sums n q) as (down & ? & ?), (back_sums n t) as (up & ? & ?).
    exists (down ++ up). unfold terms; rewrite app_length, map_app. split; [lia|].
    now apply incl_app_app.
  Qed.

  (** The bound for all these products together. *)
  Lemma squarings_and_products u (products : Z) : 1 <= side u ->
    products = Z.of_nat (q + (t - 1)) ->
    needs_time (forms terms []) u
      (direct_time u (products * n ^ 3) (products * (n ^ 2 + n)) (q * n ^ 2)).
  Proof.
    intros Side ->. generalize (direct_bound_proved u Side terms [] _ _ _
      squaring_distinct squaring_double_steps squaring_sums squaring_squares).
    unfold terms. rewrite app_length, square_terms_length, back_terms_length.
    generalize (t - 1); intros back Bound. refine (eq_ind _ _ Bound _ _). f_equal; lia.
  Qed.
End Squarings.

Theorem squaring_time_bound_proved : forall u, 1 <= side u -> forall n q,
  needs_time (squarings n q) u (squaring_time u n q).
Proof.
  intros u Side n q. apply (needs_time_within (forms (square_terms n q ++ back_terms n 0) [])).
  - apply squarings_and_products; lia.
  - intros given h [Forms _]. now rewrite app_nil_r.
Qed.

Theorem seidel_time_bound_proved : forall u, 1 <= side u -> forall n q, 1 <= q ->
  needs_time (seidel n q) u (seidel_time u n q).
Proof.
  intros u Side n q Rounds.
  apply (needs_time_within (forms (square_terms n q ++ back_terms n q) [])).
  - apply squarings_and_products; lia.
  - now intros given h [Forms _].
Qed.

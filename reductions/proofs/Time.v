(** The direct bounds on time, for any set of terms.

    The account of Accounts.v holds whenever a CPU step pays for the terms that it forms. If a step
    forms at most one term for each value that it reads, it always pays, at a low enough rate.
    Otherwise a term may earn up to 1, and two kinds of step save something. One that forms two
    terms saves what 2a is above 1 + price. One that forms a square x² has room for one more part,
    and saves its price. Each bound is the account at the price 0, or at the price 1/2. *)
From Tandem Require Import Statements Lists Means Charges Accounts.
Local Open Scope nat_scope.

(** * Terms with few factors *)

Definition is_square (p : product) : bool := if name_eq (lhs p) (rhs p) then true else false.

Lemma is_square_true p : is_square p = true <-> lhs p = rhs p.
Proof. unfold is_square; destruct name_eq; easy. Qed.

Lemma at_most_length {T} n (l some : list T) :
  at_most n l -> NoDup some -> incl some l -> length some <= n.
Proof.
  intros (all & <- & All) Once Some. apply NoDup_incl_length; [easy|]. now apply (incl_tran Some).
Qed.

(** Shows that a list of a few members has none twice. *)
Ltac all_different := repeat constructor; simpl; intuition congruence.

Lemma same_sum n terms some p q : fit_in n terms some -> In p some -> In q some -> into p = into q.
Proof.
  intros (_ & _ & One & _) ? ?. destruct (name_eq (into p) (into q)); [easy|].
  enough (length [into p; into q] <= 1) by (simpl in *; lia).
  apply (at_most_length _ _ _ One); [all_different|]. intros s ?; members; now apply in_map.
Qed.

(** One term takes two values, unless it is a square. *)
Lemma one_term n terms some p : fit_in n terms some -> In p some ->
  2 <= n + Nat.b2n (is_square p).
Proof.
  intros (_ & _ & _ & Few) [? ?]%factors_of. unfold is_square; destruct name_eq; simpl.
  - enough (length [lhs p] <= n) by (simpl in *; lia).
    apply (at_most_length _ _ _ Few); [all_different|]. now intros v ?; members.
  - enough (length [lhs p; rhs p] <= n) by (simpl in *; lia).
    apply (at_most_length _ _ _ Few); [all_different|]. now intros v ?; members.
Qed.

(** Two terms take three values, unless one is a square. *)
Lemma two_terms n terms p q : distinct terms -> fit_in n terms [p; q] ->
  lhs p <> rhs p -> lhs q <> rhs q -> 3 <= n.
Proof.
  intros (_ & Unordered) Fits ? ?.
  assert (Sum : into p = into q) by (apply (same_sum _ _ _ _ _ Fits); simpl; auto).
  destruct Fits as ((Different & _)%NoDup_cons_iff & Terms & _ & Few).
  assert (Third : exists v, In v [lhs q; rhs q] /\ v <> lhs p /\ v <> rhs p).
  { destruct p as [x y s], q as [x' y' s']; simpl in *; subst s'.
    assert (x' = y -> y' = x -> x = y)
      by (intros -> ->; apply (Unordered x y s); auto with datatypes).
    destruct (name_eq x' x), (name_eq x' y); [congruence|exists y'|exists y'|exists x'];
      intuition congruence. }
  destruct Third as (v & Factor & ? & ?).
  apply (at_most_length _ _ [lhs p; rhs p; v] Few); [all_different|].
  intros w ?; members; simpl; auto.
Qed.

(** So a step reads three values for its one or two terms, or one less for each square. *)
Lemma values_read n terms some : distinct terms -> fit_in n terms some -> 1 <= length some <= 2 ->
  length some + 1 <= n + length (filter is_square some).
Proof.
  intros Distinct Fits Length. destruct some as [|p [|q []]]; simpl in Length; try lia.
  - pose proof (one_term _ _ _ p Fits (in_eq _ _)). simpl; destruct (is_square p); simpl in *; lia.
  - pose proof (one_term _ _ _ p Fits ltac:(simpl; auto)) as First.
    pose proof (one_term _ _ _ q Fits ltac:(simpl; auto)) as Second.
    pose proof (two_terms _ _ _ _ Distinct Fits) as Both. rewrite <- !is_square_true in Both.
    simpl; destruct (is_square p), (is_square q); simpl in *; lia.
Qed.

(** * What the steps of a run can save *)

Definition is_pair (group : list product) : bool := length group =? 2.

Lemma few_pairs terms d groups : double_steps terms d -> NoDup (concat groups) ->
  (forall group, In group groups -> fit_in 3 terms group) -> length (filter is_pair groups) <= d.
Proof.
  intros (_ & Pairs) Once Fit. apply Pairs.
  - clear - Once; induction groups as [|group groups IH]; simpl in *; [easy|].
    apply NoDup_app_iff in Once as (? & ? & Apart). destruct (is_pair group); simpl; auto.
    apply NoDup_app_iff; repeat split; auto.
    intros p Here (other & [? _]%filter_In & ?)%in_concat. apply (Apart p Here), in_concat; eauto.
  - intros two [? ?%Nat.eqb_eq]%filter_In; auto.
Qed.

Definition has_squares (terms : list product) (z : nat) : Prop :=
  exists squares, length squares <= z /\ forall p, In p terms -> lhs p = rhs p -> In p squares.

Lemma few_squares terms z groups : has_squares terms z -> NoDup (concat groups) ->
  (forall group, In group groups -> fit_in 3 terms group) ->
  length (filter is_square (concat groups)) <= z.
Proof.
  intros (squares & <- & Squares) Once Fit. apply NoDup_incl_length; [now apply NoDup_filter|].
  intros p [(group & (_ & Terms & _)%Fit & ?)%in_concat ?%is_square_true]%filter_In; auto.
Qed.

Local Open Scope Q_scope.

(** * The two rows *)

Section Rows.
  Variables (u : tcu) (terms : list product) (again : list name).
  Variables (given : list word) (program : list instruction).
  Hypothesis Side : (1 <= side u)%nat.
  Hypothesis Distinct : distinct terms.
  Hypothesis Run : tcu_run u given program.
  Hypothesis Forms : forms terms again given (history u program).

  (** The unit allows a term to earn a, when a part has this price. *)
  Definition unit_allows (a price : Q) : Prop :=
    0 <= price <= 1 # 2 /\ (accumulates u = true -> price == 0) /\ a <= rate u + price / side u.

  Lemma first_row cpu : unit_allows (Qmin cpu (rate u)) 0.
  Proof. pose proof (Q.le_min_r cpu (rate u)). unfold unit_allows, Qdiv; repeat split; lra. Qed.

  Lemma second_row cpu : accumulates u = false ->
    unit_allows (Qmin cpu (rate u + 1 / (2 * side u))) (1 # 2).
  Proof.
    intros Plain. split; [lra|]. split; [congruence|]. eapply Qle_trans; [apply Q.le_min_r|].
    pose proof (as_rational_le _ _ Side); numerals. apply Qle_lteq; right; field; lra.
  Qed.

  (** The account where there are d double steps and z squares. *)
  Lemma direct_account a price (C z d : nat) : unit_allows a price -> a <= 1 ->
    double_steps terms d -> at_most C (map into terms) -> has_squares terms z ->
    a * length terms + (1 - 2 * price) * other_count (history u program)
      <= time u program + price * C + (Qmax 0 (2 * a - (1 + price)) * d + price * z).
  Proof.
    intros (Price & Free & Unit) Cpu Doubles Sums Squares.
    pose proof (Q.le_max_l 0 (2 * a - (1 + price))) as Positive.
    pose proof (Q.le_max_r 0 (2 * a - (1 + price))) as Double.
    set (extra := Qmax _ _) in *; clearbody extra.
    pose (saving group :=
      (if is_pair group then extra else 0) + price * length (filter is_square group)).
    apply (account u terms a price saving) with again given; auto.
    - intros j formed Three Fits. unfold saving, is_pair.
      assert (Two : (length formed <= 2)%nat).
      { apply Doubles. apply (fit_in_more (3 - j)); [lia|easy]. }
      pose proof (values_read _ _ _ Distinct Fits) as Values.
      set (squares := length (filter is_square formed)) in *.
      assert (Parts : (j + length formed <= 2 + squares \/ length formed = 0)%nat) by lia.
      clearbody squares; clear - Parts Two Three Price Cpu Double.
      apply as_rational_le in Three. pose proof (as_rational_nonneg squares).
      destruct (length formed) as [|[|[|]]]; [| | |lia]; simpl Nat.eqb; cbv iota.
      1: numerals; nra.
      all: destruct Parts as [Parts%as_rational_le|]; [|easy];
        rewrite !as_rational_add in Parts; numerals; nra.
    - intros groups Once Fit.
      pose proof (as_rational_le _ _ (few_pairs _ _ _ Doubles Once Fit)) as FewPairs.
      pose proof (as_rational_le _ _ (few_squares _ _ _ Squares Once Fit)) as FewSquares.
      setoid_replace (sum_of saving groups) with (extra * length (filter is_pair groups) +
        price * length (filter is_square (concat groups))).
      + clear - FewPairs FewSquares Positive Price; nra.
      + clear; induction groups as [|group groups IH]; [cbn; change (inject_Z 0) with 0; lra|].
        cbn [sum_of concat filter]. fold (sum_of saving groups).
        rewrite IH, filter_app, app_length, as_rational_add.
        unfold saving. destruct (is_pair group); [|lra].
        cbn [length]; rewrite <- Nat.add_1_r, as_rational_add. numerals; lra.
  Qed.

  (** The account where a step forms at most one term for each value that it reads. *)
  Lemma shared_account a price (C : nat) : unit_allows a price -> 3 * a <= 1 + price ->
    one_for_each_word terms -> at_most C (map into terms) ->
    a * length terms <= time u program + price * C.
  Proof.
    intros (Price & Free & Unit) Cpu Each Sums.
    enough (a * length terms + (1 - 2 * price) * other_count (history u program)
              <= time u program + price * C + 0)
      by (pose proof (as_rational_nonneg (other_count (history u program))); clear Unit; nra).
    apply (account u terms a price (fun _ => 0)) with again given; auto.
    - intros j formed Three Fits%Each; [|lia].
      assert (Words : (length formed + j <= 3)%nat) by lia. apply as_rational_le in Words.
      rewrite as_rational_add in Words; numerals. pose proof (as_rational_nonneg j) as Parts.
      pose proof (as_rational_nonneg (length formed)) as Formed.
      clear - Words Parts Formed Cpu Price.
      assert (3 * a * length formed <= (1 + price) * length formed) by nra.
      assert (3 * price * j <= (1 + price) * j) by nra. nra.
    - intros groups _ _. induction groups; simpl; lra.
  Qed.

  (** At the price 0, neither sums nor squares matter. *)
  Lemma direct_products (d g : nat) : double_steps terms d ->
    (g <= other_count (history u program))%nat ->
    products_time u 1 (length terms) d g <= time u program.
  Proof.
    intros Doubles Others%as_rational_le. unfold products_time.
    assert (Sums : at_most (length (map into terms)) (map into terms))
      by now exists (map into terms).
    assert (Squares : has_squares terms (length terms)) by now exists terms.
    pose proof (direct_account _ _ _ _ _ (first_row 1) (Q.le_min_l _ _) Doubles Sums Squares)
      as Account.
    change (1 + 0) with 1 in Account. lra.
  Qed.
End Rows.

(** * The bounds *)

Lemma ceiling_le (q : Q) (n : Z) : q <= n -> (Qceiling q <= n)%Z.
Proof. intros Below%Qceiling_resp_le. now rewrite Qceiling_Z in Below. Qed.

Lemma larger_le u products sums (n : Z) :
  products <= n -> (accumulates u = false -> sums <= n) -> (larger u products sums <= n)%Z.
Proof. intros ? ?. apply ceiling_le. destruct (accumulates u); auto using Q.max_lub. Qed.

Theorem direct_bound_proved : forall u, (1 <= side u)%nat ->
  forall terms again (C z d : nat), distinct terms -> double_steps terms d ->
    at_most C (map into terms) ->
    (exists squares, (length squares <= z)%nat /\
       forall p, In p terms -> lhs p = rhs p -> In p squares) ->
    needs_time (forms terms again) u (direct_time u (length terms) (C + z)%nat d).
Proof.
  intros u Side terms again C z d Distinct Doubles Sums Squares given program Run Forms.
  apply larger_le; [|intros Plain].
  - apply (direct_products u terms again given program) with (g := 0%nat); auto; lia.
  - pose proof (direct_account _ _ _ _ _ Side Distinct Run Forms _ _ C z d
      (second_row u Side 1 Plain) (Q.le_min_l _ _) Doubles Sums Squares) as Account.
    unfold sums_time; cbv zeta. change (3 / 2) with (1 + (1 # 2)).
    change (?x / 2) with (x * (1 # 2)). rewrite as_rational_add. lra.
Qed.

Theorem shared_bound_proved : forall u, (1 <= side u)%nat ->
  forall terms again (C : nat), distinct terms -> one_for_each_word terms ->
    at_most C (map into terms) -> needs_time (forms terms again) u (shared_time u (length terms) C).
Proof.
  intros u Side terms again C Distinct Each Sums given program Run Forms.
  pose proof (fun a price Unit Cpu =>
    shared_account _ _ _ _ _ Side Distinct Run Forms a price C Unit Cpu Each Sums) as Account.
  apply larger_le; [|intros Plain]; unfold products_time, sums_time; cbv zeta;
    change (inject_Z 0) with 0.
  - specialize (Account _ _ (first_row u (1 / 3))). pose proof (Q.le_min_l (1 / 3) (rate u)).
    change (1 / 3) with (1 # 3) in *. lra.
  - specialize (Account _ _ (second_row u Side (1 / 2) Plain)).
    pose proof (Q.le_min_l (1 / 2) (rate u + 1 / (2 * side u))).
    change (1 / 2) with (1 # 2) in *. change (C / 2) with (C * (1 # 2)). lra.
Qed.

Theorem scheme_bound_proved : forall u, (1 <= side u)%nat ->
  forall terms again (d g : nat), distinct terms -> double_steps terms d ->
    needs_time (computing g (forms terms again)) u (scheme_time u (length terms) d g).
Proof.
  intros u Side terms again d g Distinct Doubles given program Run [Forms Others].
  now apply ceiling_le, (direct_products u terms again given).
Qed.

(** The terms of each class: how many there are, and how many factors and sums they have. *)
From Tandem Require Import Statements Lists.
Local Open Scope nat_scope.

Definition elimination_terms (n b : nat) : list product :=
  each k < n, each i < n, each j < n + 1,
    if (k / b <? i / b) && (k / b <? j / b) then [Product (A 0 i k) (B 0 k j) (C 0 i j)] else [].
Definition closure_terms (n b : nat) : list product :=
  each k < n, each i < n, each j < n,
    if (i / b =? k / b) || (j / b =? k / b) then []
    else [Product (A 0 i k) (B 0 k j) (C (Nat.b2n (i <? k) + Nat.b2n (j <? k)) i j)].
Definition digit_terms (d e : nat) : list product :=
  each i < d, each j < e, [Product (A 0 0 i) (B 0 0 j) (C 0 0 (i + j))].
Definition evaluation_terms (n p : nat) : list product :=
  each i < p, each k < n - 1, [Product (A 0 0 i) (B 0 0 k) (C 0 0 i)].
Definition back_terms (n q : nat) : list product :=
  each r < q - 1, matrix_terms (distances q) A D r n n n.

(** The entries of the array x in round r. *)
Definition entries (x : nat -> nat -> nat -> name) (r p q : nat) : list name :=
  each i < p, each j < q, [x r i j].

Ltac unfold_terms :=
  unfold product_terms, square_terms, back_terms, matrix_terms, elimination_terms, closure_terms,
    digit_terms, evaluation_terms, entries in *.

(** * No term is listed twice *)

Ltac different :=
  unfold_terms; repeat (apply NoDup_each; [intros ? _|intros; members; congruence]);
  try match goal with |- context [if ?test then _ else _] => destruct test end;
  repeat constructor; easy.

Lemma matrix_terms_NoDup r p n q : NoDup (matrix_terms A B C r p n q). Proof. different. Qed.
Lemma product_terms_NoDup t p n q : NoDup (product_terms t p n q). Proof. different. Qed.
Lemma square_terms_NoDup n q : NoDup (square_terms n q). Proof. different. Qed.
Lemma elimination_terms_NoDup n b : NoDup (elimination_terms n b). Proof. different. Qed.
Lemma closure_terms_NoDup n b : NoDup (closure_terms n b). Proof. different. Qed.
Lemma digit_terms_NoDup d e : NoDup (digit_terms d e). Proof. different. Qed.
Lemma evaluation_terms_NoDup n p : NoDup (evaluation_terms n p). Proof. different. Qed.

(** Whichever array holds the distances, its entries are different, and are no right factors. *)
Lemma same_distance q r i j r' i' j' :
  distances q r i j = distances q r' i' j' -> r = r' /\ i = i' /\ j = j'.
Proof. unfold distances. destruct (_ =? q), (_ =? q); intros [=]; lia. Qed.

Lemma distance_is_left q r i j r' i' j' : r' < q - 1 -> distances q r i j <> A r' i' j'.
Proof. unfold distances. destruct (Nat.eqb_spec (r + 2) q); intros ? [=]; lia. Qed.

Lemma back_terms_NoDup n q : NoDup (back_terms n q). Proof. different. Qed.

(** * Their number, W *)

Lemma sum_total t (f : nat -> Z) g :
  (forall r, r < t -> f r = Z.of_nat (g r)) -> sum t f = total t g.
Proof.
  intros H. unfold sum, total. rewrite (map_ext_in f (fun r => Z.of_nat (g r))).
  - clear H; induction (seq 0 t); simpl; lia.
  - intros r ?%in_seq. apply H; lia.
Qed.

Ltac count := repeat (apply each_length_const; intros ? _); reflexivity.

Lemma entries_length x r p q : length (entries x r p q) = p * q.
Proof. replace (p * q) with (p * (q * 1)) by lia. count. Qed.

Lemma matrix_terms_length x y z r p n q : length (matrix_terms x y z r p n q) = p * n * q.
Proof. replace (p * n * q) with (p * (n * (q * 1))) by lia. count. Qed.

Lemma product_terms_length t p n q :
  Z.of_nat (length (product_terms t p n q)) = product_count t p n q.
Proof.
  unfold product_terms. erewrite each_length by (intros; apply matrix_terms_length).
  symmetry; apply sum_total; lia.
Qed.

Lemma square_terms_length n q : length (square_terms n q) = q * (n * n * n).
Proof. apply each_length_const; intros; apply matrix_terms_length. Qed.
Lemma back_terms_length n q : length (back_terms n q) = (q - 1) * (n * n * n).
Proof. apply each_length_const; intros; apply matrix_terms_length. Qed.
Lemma digit_terms_length d e : length (digit_terms d e) = d * e.
Proof. replace (d * e) with (d * (e * 1)) by lia. count. Qed.
Lemma evaluation_terms_length n p : length (evaluation_terms n p) = p * (n - 1).
Proof. replace (p * (n - 1)) with (p * ((n - 1) * 1)) by lia. count. Qed.

(** How many indices below n pass a test. *)
Definition passing (n : nat) (test : nat -> bool) : nat := total n (fun i => Nat.b2n (test i)).

Lemma grid_length {T} p q row column (cell : nat -> nat -> list T) :
  (forall i j, length (cell i j) = Nat.b2n (row i) * Nat.b2n (column j)) ->
  length (each i < p, each j < q, cell i j) = passing p row * passing q column.
Proof.
  intros H.
  assert (Row : forall i, length (each j < q, cell i j) = Nat.b2n (row i) * passing q column).
  { intros i; unfold passing; induction q; [cbn; lia|].
    rewrite each_S, total_S, app_length, H; lia. }
  unfold passing at 1; induction p; [easy|]. rewrite each_S, total_S, app_length, Row; lia.
Qed.

Lemma block_of b i : 1 <= b -> i / b * b <= i < (i / b + 1) * b.
Proof. intros. pose proof (Nat.div_mod_eq i b). pose proof (Nat.mod_upper_bound i b). nia. Qed.

Lemma passing_beyond n b u : 1 <= b -> passing n (fun i => u <? i / b) = n - (u + 1) * b.
Proof.
  intros Hb; unfold passing; induction n; [easy|]. rewrite total_S, IHn.
  pose proof (block_of b n Hb). destruct (Nat.ltb_spec u (n / b)); simpl Nat.b2n; nia.
Qed.

Lemma passing_outside n b u : 1 <= b ->
  passing n (fun i => negb (i / b =? u)) = min n (u * b) + (n - (u + 1) * b).
Proof.
  intros Hb; unfold passing; induction n; [easy|]. rewrite total_S, IHn.
  pose proof (block_of b n Hb). destruct (Nat.eqb_spec (n / b) u) as [<-|]; simpl Nat.b2n; [lia|].
  assert (S n <= u * b \/ (u + 1) * b <= n) by nia. lia.
Qed.

(** A sum over the pivots is one over the whole blocks, and a short block at the end. *)
Lemma total_by_blocks n b f : 1 <= b ->
  total n (fun k => f (k / b)) = total (n / b) (fun u => b * f u) + n mod b * f (n / b).
Proof.
  intros Hb; induction n; [now rewrite Nat.div_0_l, Nat.mod_0_l by lia|]. rewrite total_S, IHn.
  pose proof (Nat.div_mod n b ltac:(lia)). pose proof (Nat.mod_upper_bound n b ltac:(lia)).
  destruct (Nat.eq_dec (S (n mod b)) b) as [Last|Inner].
  - rewrite <- (Nat.div_unique (S n) b (S (n / b)) 0), <- (Nat.mod_unique (S n) b (S (n / b)) 0)
      by lia.
    rewrite total_S. nia.
  - rewrite <- (Nat.div_unique (S n) b (n / b) (S (n mod b))) by lia.
    rewrite <- (Nat.mod_unique (S n) b (n / b) (S (n mod b))) by lia. lia.
Qed.

Lemma elimination_terms_length n b : 1 <= b ->
  Z.of_nat (length (elimination_terms n b)) = block_elimination_count n b.
Proof.
  intros Hb. pose (updates u := (n - (u + 1) * b) * (n + 1 - (u + 1) * b)).
  unfold elimination_terms. rewrite (each_length _ _ (fun k => updates (k / b))).
  - pose proof (block_of b n Hb). rewrite total_by_blocks by easy.
    replace (updates (n / b)) with 0 by (unfold updates; nia). rewrite Nat.mul_0_r, Nat.add_0_r.
    symmetry; apply sum_total. intros u ?. assert ((u + 1) * b <= n) by nia.
    unfold updates; cbv zeta. rewrite !Nat2Z.inj_mul, !Nat2Z.inj_sub by lia. lia.
  - intros k _. unfold updates. rewrite <- !passing_beyond by easy. apply grid_length.
    intros i j; now destruct (k / b <? i / b), (k / b <? j / b).
Qed.

Lemma plain_elimination_count n : block_elimination_count n 1 = elimination_count n.
Proof.
  unfold block_elimination_count, elimination_count. rewrite Nat.div_1_r.
  rewrite (sum_total n _ (fun k => (n - S k) * (n - k))) by nia.
  assert (Partial : forall t, t <= n ->
    (3 * total t (fun k => (n - S k) * (n - k))%nat = n ^ 3 - n - ((n - t) ^ 3 - (n - t)))%Z).
  { induction t; intros; [change (total 0 _) with 0; lia|].
    rewrite total_S, Nat2Z.inj_add, Nat2Z.inj_mul, !Nat2Z.inj_sub by lia. lia. }
  apply Z.div_unique_exact; [easy|]. rewrite Partial; lia.
Qed.

Lemma closure_terms_length n b :
  1 <= b -> Z.of_nat (length (closure_terms n b)) = closure_count n b.
Proof.
  intros Hb. pose (others u := min n (u * b) + (n - (u + 1) * b)).
  unfold closure_terms. rewrite (each_length _ _ (fun k => others (k / b) * others (k / b))).
  - pose proof (block_of b n Hb). pose proof (Nat.div_mod n b ltac:(lia)).
    rewrite (total_by_blocks n b (fun u => others u * others u)) by easy.
    rewrite (total_ext _ _ (fun _ => b * ((n - b) * (n - b)))), total_const.
    2: { intros u ?. assert ((u + 1) * b <= n) by nia. do 2 f_equal; unfold others; lia. }
    replace (others (n / b)) with (n - n mod b) by (unfold others; lia).
    unfold closure_count. rewrite <- Nat2Z.inj_div, <- Nat2Z.inj_mod.
    rewrite Nat2Z.inj_add, !Nat2Z.inj_mul, (Nat2Z.inj_sub n (n mod b)) by lia.
    destruct (n / b); [lia|]. rewrite Nat2Z.inj_sub by lia. lia.
  - intros k _. unfold others. rewrite <- passing_outside by easy. apply grid_length.
    intros i j; now destruct (i / b =? k / b), (j / b =? k / b).
Qed.

(** * Their factors, P, and their sums, C *)

Lemma at_most_map {S T} (f : S -> T) all n l :
  length all <= n -> (forall x, In x l -> In (f x) all) -> at_most n (map f l).
Proof. intros ? H; exists all; split; [easy|]. intros ? (x & <- & ?)%in_map_iff; auto. Qed.

Lemma at_most_factors all n terms : length all <= n ->
  (forall p, In p terms -> In (lhs p) all /\ In (rhs p) all) -> at_most n (factors terms).
Proof.
  intros ? H; exists all; split; [easy|].
  intros v [(p & <- & ?%H)%in_map_iff|(p & <- & ?%H)%in_map_iff]%in_app_or; easy.
Qed.

Lemma in_entries x r p q i j : i < p -> j < q -> In (x r i j) (entries x r p q).
Proof. intros; now member. Qed.
#[local] Hint Resolve in_entries in_or_app : entries.
#[local] Hint Extern 1 (_ < _) => lia : entries.

Lemma product_factors t p n q :
  at_most (total t (fun r => p r * n r + n r * q r)) (factors (product_terms t p n q)).
Proof.
  apply (at_most_factors (each r < t, entries A r (p r) (n r) ++ entries B r (n r) (q r))).
  - apply Nat.eq_le_incl, each_length; intros. now rewrite app_length, !entries_length.
  - unfold product_terms, matrix_terms; intros; members.
    split; apply in_each; eexists; (split; [eassumption|]); simpl; auto with entries.
Qed.

Lemma product_sums t p n q :
  at_most (total t (fun r => p r * q r)) (map into (product_terms t p n q)).
Proof.
  apply (at_most_map into (each r < t, entries C r (p r) (q r))).
  - apply Nat.eq_le_incl, each_length; intros; apply entries_length.
  - unfold_terms; intros; members. now member.
Qed.

(** The entries of q arrays of n by n. *)
Definition rounds x (q n : nat) : list name := each r < q, entries x r n n.
Lemma rounds_length x q n : length (rounds x q n) = q * (n * n).
Proof. apply each_length_const; intros; apply entries_length. Qed.

Lemma square_factors n q : at_most (q * (n * n)) (factors (square_terms n q)).
Proof.
  apply (at_most_factors (rounds A q n)); [now rewrite rounds_length|].
  unfold_terms; intros; members. split; now member.
Qed.

Lemma square_sums n q : at_most (q * (n * n)) (map into (square_terms n q)).
Proof.
  apply (at_most_map into (rounds C q n)); [now rewrite rounds_length|].
  unfold_terms; intros; members. now member.
Qed.

Lemma back_sums n q : at_most ((q - 1) * (n * n)) (map into (back_terms n q)).
Proof.
  apply (at_most_map into (rounds D (q - 1) n)); [now rewrite rounds_length|].
  unfold_terms; intros; members; now member.
Qed.

Lemma in_elimination_terms n b p : In p (elimination_terms n b) ->
  exists i k j, k < i < n /\ k < j <= n /\ p = Product (A 0 i k) (B 0 k j) (C 0 i j).
Proof.
  intros (k & _ & (i & ? & (j & ? & Term)%in_each)%in_each)%in_each.
  assert (Later : forall x, k / b < x / b -> k < x).
  { intros x. destruct b; [easy|]. pose proof (Nat.div_le_mono x k (S b)). lia. }
  destruct (_ && _) eqn:Test; members.
  apply andb_true_iff in Test as [?%Nat.ltb_lt%Later ?%Nat.ltb_lt%Later].
  exists i, k, j; repeat split; lia.
Qed.

(** The multipliers lie below the diagonal and the pivots' rows above it, so they fill a square. *)
Lemma elimination_factors n b : at_most (n * n) (factors (elimination_terms n b)).
Proof.
  pose (cell (_ i j : nat) := if j <? i then A 0 i j else B 0 i (S j)).
  apply (at_most_factors (entries cell 0 n n)); [now rewrite entries_length|].
  intros p (i & k & [|j] & ? & ? & ->)%in_elimination_terms; [lia|]; simpl; split.
  - replace (A 0 i k) with (cell 0 i k); [auto with entries|].
    unfold cell; destruct (Nat.ltb_spec k i); [easy|lia].
  - replace (B 0 k (S j)) with (cell 0 k j); [auto with entries|].
    unfold cell; destruct (Nat.ltb_spec j k); [lia|easy].
Qed.

Lemma elimination_sums n b : at_most ((n - 1) * n) (map into (elimination_terms n b)).
Proof.
  apply (at_most_map into (entries (fun r i j => C r (S i) (S j)) 0 (n - 1) n));
    [now rewrite entries_length|].
  intros p ([|i] & k & [|j] & ? & ? & ->)%in_elimination_terms; try lia. member; lia.
Qed.

Lemma closure_factors n b : at_most (2 * (n * n)) (factors (closure_terms n b)).
Proof.
  apply (at_most_factors (entries A 0 n n ++ entries B 0 n n)).
  - rewrite app_length, !entries_length; lia.
  - unfold closure_terms; intros; members. simpl; auto with entries.
Qed.

Lemma closure_sums n b : at_most (3 * (n * n)) (map into (closure_terms n b)).
Proof.
  apply (at_most_map into (rounds C 3 n)); [now rewrite rounds_length|].
  intros p (k & _ & (i & ? & (j & ? & ?)%in_each)%in_each)%in_each; members.
  apply in_each; eexists; split; [|now apply in_entries].
  destruct (i <? k), (j <? k); simpl; lia.
Qed.

Lemma digit_factors d e : at_most (d + e) (factors (digit_terms d e)).
Proof.
  apply (at_most_factors (entries A 0 1 d ++ entries B 0 1 e)).
  - rewrite app_length, !entries_length; lia.
  - unfold digit_terms; intros; members. cbn [lhs rhs]; auto with entries.
Qed.

Lemma digit_sums d e : at_most (d + e - 1) (map into (digit_terms d e)).
Proof.
  apply (at_most_map into (entries C 0 1 (d + e - 1))); [rewrite entries_length; lia|].
  unfold digit_terms; intros; members. cbn [into]; auto with entries.
Qed.

Lemma evaluation_factors n p : at_most (p + (n - 1)) (factors (evaluation_terms n p)).
Proof.
  apply (at_most_factors (entries A 0 1 p ++ entries B 0 1 (n - 1))).
  - rewrite app_length, !entries_length; lia.
  - unfold evaluation_terms; intros; members. cbn [lhs rhs]; auto with entries.
Qed.

Lemma evaluation_sums n p : at_most p (map into (evaluation_terms n p)).
Proof.
  apply (at_most_map into (entries C 0 1 p)); [rewrite entries_length; lia|].
  unfold evaluation_terms; intros; members. cbn [into]; auto with entries.
Qed.

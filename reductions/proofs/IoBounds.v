(** The bounds that follow from one use of the segment lemma.

    The lemma charges reads of factors and writes of parts, and also the computing of a factor and
    the finishing of a sum, which are no transfers. There are at most P and C of those. It charges
    no write of an output, and no read of an input unless that is a factor, which is then not
    computed. So the transfers are at least the charge, plus I + O - P - C. *)
From Tandem Require Import Statements Lists Rounding Terms Runs Segments Geometry.
Local Open Scope nat_scope.

Lemma finished_at_most terms h C : NoDup (finished h) -> at_most C (map into terms) ->
  count (map into terms) (finished h) <= C.
Proof. intros ? (all & <- & ?). apply count_at_most; auto. Qed.

(** Of the values that are read, those of the input that are no factors are not charged. *)
Lemma uncharged_reads names input read : NoDup input -> incl input read ->
  count names read + length input <= length read + count names input.
Proof.
  intros Different Read. unfold count.
  rewrite <- (split_length (among names) input), <- (split_length (among names) read).
  enough (length (filter (fun v => negb (among names v)) input) <=
          length (filter (fun v => negb (among names v)) read)) by lia.
  apply NoDup_incl_length; [now apply NoDup_filter|]. intros v. rewrite !filter_In. intuition.
Qed.

(** Each factor is given or computed, and only those of [again] are both. *)
Lemma factors_arise_once names input made again P : NoDup input -> NoDup made ->
  (forall v, In v input -> In v made -> In v again) -> at_most P names ->
  count names input + count names made <= P + length again.
Proof.
  intros Input Made Again (all & Few & All).
  pose (new := filter (fun v => negb (among input v)) made).
  assert (count names (input ++ new) <= length all).
  { apply count_at_most; [|auto]. apply NoDup_app_iff; repeat split; [easy|now apply NoDup_filter|].
    now intros v ? [_ ?%negb_true_iff%among_false]%filter_In. }
  assert (count input made <= length again) by (apply count_at_most; auto).
  enough (count names made <= count names new + count input made) by (rewrite count_app in *; lia).
  unfold count, new; clear. induction made as [|v made]; simpl; [easy|].
  destruct (among input v); simpl; destruct (among names v); simpl; lia.
Qed.

Lemma charged_reads terms again I O P given h :
  forms terms again given h -> moves I O given h -> at_most P (factors terms) ->
  count (factors terms) (values (reads h)) + count (factors terms) (computed h) + I <=
  length (values (reads h)) + P + length again.
Proof.
  intros (_ & _ & _ & Once & Again) (input & _ & Input & <- & _ & _ & Read & _) Factors.
  pose proof (uncharged_reads (factors terms) input (values (reads h)) Input
    ltac:(intros v ?; now apply in_values, in_reads, Read)).
  pose proof (factors_arise_once (factors terms) input (computed h) again P Input Once
    ltac:(intros v ?; now apply Again, Read) Factors). lia.
Qed.

Lemma moved I O given h : moves I O given h ->
  I <= length (values (reads h)) /\ O <= length (values (writes h)).
Proof.
  intros (input & output & ? & <- & ? & <- & Read & Written).
  split; apply NoDup_incl_length; auto; intros v ?; apply in_values.
  - now apply in_reads, Read.
  - now apply in_writes, Written.
Qed.

Lemma all_transfers h : transfers h =
  length (values (reads h)) + length (parts (reads h)) +
  length (values (writes h)) + length (parts (writes h)).
Proof.
  rewrite <- reads_and_writes, <- (values_and_parts (reads h)), <- (values_and_parts (writes h)).
  lia.
Qed.

Theorem input_and_output_proved M I O : needs_ios (moves I O) M (I + O)%nat.
Proof. intros given h _ ?%moved. rewrite all_transfers. lia. Qed.

(** Q ≥ I + O + κW - P - C, where [pays] stands for the rate κ. *)
Theorem segment_bound terms again I O P C M X pays given h :
  NoDup terms -> price terms M X pays -> at_most P (factors terms) -> at_most C (map into terms) ->
  io_run M [] given h -> forms terms again given h -> moves I O given h ->
  exists q, pays (length terms) q /\ q + I + O <= transfers h + P + C + length again.
Proof.
  intros Different Price Factors Sums Run Forms Moves. exists (charge terms h).
  pose proof (charged_reads _ _ _ _ _ _ _ Forms Moves Factors). apply moved in Moves.
  destruct Forms as (Values & Once & Complete & _). split.
  - apply (segment_lemma terms M X pays Different Price [] given); auto using Nat.le_0_l.
    now apply given_free.
  - pose proof (finished_at_most _ _ _ Once Sums).
    pose proof (count_le (map into terms) (parts (writes h))).
    rewrite all_transfers; unfold charge. lia.
Qed.

Lemma root_pays_over c M w q : 1 <= M -> root_pays c M w q -> (over_root (c * w) M <= q)%Z.
Proof. unfold root_pays; intros. apply over_root_le; lia. Qed.

Lemma root_bound c terms (I O P C M : nat) (W bound : Z) :
  1 <= M -> NoDup terms -> price terms M (3 * M) (root_pays c M) ->
  at_most P (factors terms) -> at_most C (map into terms) -> W = (c * length terms)%Z ->
  (bound <= I + O + over_root W M - P - C)%Z -> needs_ios (classical terms I O) M bound.
Proof.
  intros Memory Different Price Factors Sums -> ? given h Run [Forms Moves].
  destruct (segment_bound _ _ _ _ _ _ _ _ _ _ _ Different Price Factors Sums Run Forms Moves)
    as (q & ?%root_pays_over & ?); simpl length in *; lia.
Qed.

Section Bounds.
Variable M : nat.
Hypothesis Memory : 1 <= M.

Theorem certified_bound_proved terms I O P C : NoDup terms -> like_a_product terms ->
  at_most P (factors terms) -> at_most C (map into terms) ->
  needs_ios (classical terms I O) M (certified_square_ios (I + O) (length terms) P C M) /\
  (separate terms ->
   needs_ios (classical terms I O) M (certified_ios (I + O) (length terms) P C M)).
Proof.
  intros; unfold certified_square_ios, certified_ios. split; [|intros].
  - apply (root_bound 1 terms I O P C M (length terms)); auto using shared_price; lia.
  - apply (root_bound 2 terms I O P C M (2 * length terms)); auto using separate_price; lia.
Qed.

Lemma product_price t p n q : price (product_terms t p n q) M (3 * M) (root_pays 2 M).
Proof. apply separate_price; [easy|is_a_product|is_separate]. Qed.

Theorem product_bound_proved t p n q :
  needs_ios (matrix_products t p n q) M (product_ios (product_count t p n q) M).
Proof.
  eapply (root_bound 2);
    eauto using product_terms_NoDup, product_price, product_factors, product_sums.
  rewrite product_terms_length. unfold product_ios. change (Z.of_nat 2) with 2%Z. lia.
Qed.

Lemma square_price n q : price (square_terms n q) M (3 * M) (root_pays 1 M).
Proof. apply shared_price; [easy|is_a_product]. Qed.

Theorem squaring_bound_proved n q : needs_ios (squarings n q) M (squaring_ios n q M).
Proof.
  eapply (root_bound 1) with (W := (q * n ^ 3)%Z);
    eauto using square_terms_NoDup, square_price, square_factors, square_sums.
  - rewrite square_terms_length; lia.
  - unfold squaring_ios; lia.
Qed.

Theorem block_elimination_bound_proved n b : 1 <= b ->
  needs_ios (elimination n b) M (elimination_ios (block_elimination_count n b) n M).
Proof.
  intros Block. eapply (root_bound 2 (elimination_terms n b));
    eauto using elimination_terms_NoDup, elimination_factors, elimination_sums.
  - apply separate_price; [easy|is_a_product|is_separate].
  - rewrite elimination_terms_length by easy. unfold elimination_ios.
    change (Z.of_nat 2) with 2%Z. nia.
Qed.

Theorem elimination_bound_proved n :
  needs_ios (elimination n 1) M (elimination_ios (elimination_count n) n M).
Proof. rewrite <- plain_elimination_count. now apply block_elimination_bound_proved. Qed.

Theorem closure_bound_proved n b : 1 <= b -> needs_ios (closure n b) M (closure_ios n b M).
Proof.
  intros Block. eapply (root_bound 2 (closure_terms n b));
    eauto using closure_terms_NoDup, closure_factors, closure_sums.
  - apply separate_price; [easy|is_a_product|is_separate].
  - rewrite closure_terms_length by easy. unfold closure_ios. change (Z.of_nat 2) with 2%Z. lia.
Qed.

Theorem multiplication_bound_proved d e :
  needs_ios (long_multiplication d e) M (multiplication_ios d e M).
Proof.
  intros given h Run [Forms Moves].
  destruct (segment_bound _ _ _ _ _ _ _ _ _ _ _ (digit_terms_NoDup d e) (digit_price d e M Memory)
    (digit_factors d e) (digit_sums d e) Run Forms Moves) as (q & Pays & Few).
  unfold linear_pays in Pays. rewrite digit_terms_length in Pays. simpl length in Few.
  transitivity (Z.of_nat q); [apply over_le|]; lia.
Qed.

Theorem evaluation_bound_proved n p : 1 <= n -> needs_ios (evaluation n p) M (evaluation_ios n p M).
Proof.
  intros Degree given h Run [Forms Moves].
  destruct (segment_bound _ _ _ _ _ _ _ _ _ _ _ (evaluation_terms_NoDup n p)
    (evaluation_price n p M Memory) (evaluation_factors n p) (evaluation_sums n p) Run Forms Moves)
    as (q & Pays & Few).
  unfold linear_pays in Pays. rewrite evaluation_terms_length in Pays.
  rewrite (each_length_const p _ 1) in Few by easy. unfold evaluation_ios.
  enough (over (2 * (p * (n - 1))) M <= q)%Z by lia. apply over_le; nia.
Qed.
End Bounds.

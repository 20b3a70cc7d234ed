(** The bound of the sparse product.

    Each of its t products has the segment lemma to itself, from the moment at which it begins. Its
    factors are carried over that moment, and its results over the one at which it ends. So all but
    M words of each are written once and read once. No transfer is counted for two products. *)
From Tandem Require Import Statements Lists Rounding Terms Runs Segments Geometry IoBounds Phases.
Local Open Scope nat_scope.

(** * Counting names that are apart *)

Lemma count_apart names names' l : (forall v, In v names -> ~ In v names') ->
  count names l + count names' l = count (names ++ names') l.
Proof.
  intros Apart. unfold count. induction l as [|v l]; [easy|]. simpl. specialize (Apart v).
  pose proof (in_app_iff names names' v). unfold among at 1 4 7.
  do 3 destruct in_dec; simpl; tauto || lia.
Qed.

Lemma count_each t names l :
  (forall v r r', r < t -> r' < t -> In v (names r) -> In v (names r') -> r = r') ->
  total t (fun r => count (names r) l) = count (each r < t, names r) l.
Proof.
  induction t as [|t IH]; intros Apart; [induction l; auto|].
  rewrite total_S, each_S, IH by (intros v r r' ? ?; apply Apart; lia). apply count_apart.
  intros v (r & ? & Here)%in_each There. enough (r = t) by lia. apply (Apart v); auto.
Qed.

Lemma count_same names names' l : incl names names' -> count names l <= count names' l.
Proof.
  intros Same. unfold count. induction l as [|v l]; [easy|]. simpl. specialize (Same v).
  unfold among at 1 4. do 2 destruct in_dec; simpl; tauto || lia.
Qed.

(** The values that these sums give. *)
Definition outcomes (sums : list name) (h : list event) : list name :=
  flat_map (fun e =>
    match e with Do (Finish s _ v) => if among sums s then [v] else [] | _ => [] end) h.

Lemma in_outcomes v sums h :
  In v (outcomes sums h) -> exists s all, In s sums /\ In (Do (Finish s all v)) h.
Proof.
  intros ([| |[| |s all x|]] & ? & Ends)%in_flat_map; try easy.
  destruct (among sums s) eqn:Among; members. apply among_true in Among. eauto.
Qed.

Lemma outcomes_length sums h : length (outcomes sums h) = count sums (finished h).
Proof.
  unfold count. induction h as [|[| |[| |s all v|]] h]; simpl; auto.
  destruct (among sums s); simpl; auto.
Qed.

Lemma finish_computes s all v h : In (Do (Finish s all v)) h -> In v (computed h).
Proof. intros Event. apply in_flat_map; eexists; split; [exact Event|now left]. Qed.

Lemma outcomes_NoDup sums h : NoDup (computed h) -> NoDup (outcomes sums h).
Proof.
  induction h as [|[| |[| |s all v|]] h IH]; simpl; auto; intros [New ?%IH]%NoDup_cons_iff; [|easy].
  destruct (among sums s); [constructor|]; auto. intros (? & ? & _ & ?%finish_computes)%in_outcomes.
  easy.
Qed.

Section Sketches.
Variables (M t : nat) (p n q : nat -> nat) (given : list word) (h : list event).
Hypotheses (Memory : 1 <= M) (Sides : forall r, r < t -> 1 <= p r /\ 1 <= n r /\ 1 <= q r).
Hypotheses (Run : io_run M [] given h) (Class : sketches t p n q given h).

Let terms r := matrix_terms A B C r (p r) (n r) (q r).
Let operands r := entries A r (p r) (n r) ++ entries B r (n r) (q r).
Let sums r := entries C r (p r) (q r).
Let results r := outcomes (sums r) h.
Let read names := count names (values (reads h)).
Let written names := count names (values (writes h)).
Let spilled names := count names (parts (writes h)).

Lemma in_terms r i k j : i < p r -> k < n r -> j < q r ->
  In (Product (A r i k) (B r k j) (C r i j)) (terms r).
Proof. intros; now member. Qed.

Lemma operands_are_factors r : r < t -> forall v, In v (operands r) <-> In v (factors (terms r)).
Proof.
  intros (? & ? & ?)%Sides v; split.
  - intros [(i & ? & (k & ? & [<-|[]])%in_each)%in_each
           |(k & ? & (j & ? & [<-|[]])%in_each)%in_each]%in_app_or.
    + now apply (factors_of _ _ (in_terms r i k 0 ltac:(easy) ltac:(easy) ltac:(easy))).
    + now apply (factors_of _ _ (in_terms r 0 k j ltac:(easy) ltac:(easy) ltac:(easy))).
  - intros [(x & <- & Term)%in_map_iff|(x & <- & Term)%in_map_iff]%in_app_or;
      unfold terms, matrix_terms in Term; members; apply in_or_app; simpl; auto using in_entries.
Qed.

Lemma terms_go_into_sums r : incl (map into (terms r)) (sums r).
Proof.
  intros s (x & <- & Term)%in_map_iff. unfold terms, matrix_terms in Term; members. now member.
Qed.

Lemma complete r : r < t -> completes (terms r) h.
Proof. intros ? x ?. apply Class, in_each. eauto. Qed.

(** What one product costs. *)
Lemma one_product r : r < t ->
  root_pays 2 M (p r * n r * q r) (M + read (operands r) + spilled (sums r) + p r * q r) /\
  p r * n r + n r * q r <= M + read (operands r) /\
  p r * n r + n r * q r <= M + written (operands r) /\
  p r * q r <= M + read (results r) /\ p r * q r <= M + written (results r).
Proof.
  intros Round. pose proof (complete r Round) as Complete.
  destruct Class as ((Values & Once & _ & Fresh & New) & Phases).
  destruct (Phases r Round) as (before & during & after & Cut & Early & Alone & Used).
  fold (terms r) in *. pose proof (leaves_alone_app _ _ _ Alone) as Before.
  assert (During : completes (terms r) during)
    by (rewrite Cut in Complete; eauto using completes_without).
  assert (Late : completes (terms r) (during ++ after)).
  { intros x (all & v & ? & ?)%During. exists all, v; auto using in_or_app. }
  pose proof Run as Whole. unfold read, written, spilled. split; [|apply and_assoc; split].
  - assert (Price : price (terms r) M (3 * M) (root_pays 2 M))
      by (apply separate_price; unfold terms; [easy|is_a_product|is_separate]).
    rewrite Cut in *. set (rest := during ++ after) in *.
    destruct (cut_run _ _ _ _ _ _ Whole (Nat.le_0_l _)
                (stays_free _ _ Before) (given_free _ _ Values))
      as (_ & inside & outside & Rest & Fits & Free & _).
    apply (pays_mono _ _ _ _ Price _ _ _ _
      (segment_lemma _ _ _ _ (matrix_terms_NoDup _ _ _ _) Price _ _ _ Rest Fits Free Late));
      [now rewrite matrix_terms_length|].
    rewrite computed_app in Fresh. rewrite finished_app in Once.
    apply NoDup_app_iff in Fresh as (_ & ? & Apart), Once as (_ & ? & _).
    assert (count (factors (terms r)) (computed rest) <= @length name [])
      by (apply count_at_most; [easy|]; intros v ? ?%Early; now apply (Apart v)).
    assert (count (map into (terms r)) (finished rest) <= length (sums r))
      by (apply count_at_most; [easy|]; intros v _; apply terms_go_into_sums).
    pose proof (count_same _ _ (values (reads rest))
                  (fun v => proj2 (operands_are_factors r Round v))).
    pose proof (count_same _ _ (parts (writes rest)) (terms_go_into_sums r)).
    pose proof (values_le inside). pose proof (entries_length C r (p r) (q r)).
    unfold charge; fold (terms r) (sums r) in *. clearbody rest. distribute. rewrite !count_app.
    simpl length in *; lia.
  - rewrite <- (entries_length A r (p r)), <- (entries_length B r (n r)), <- app_length.
    rewrite Cut in *.
    apply (carried_over M (terms r) given); auto.
    + apply NoDup_app_iff; repeat split; [different..|].
      unfold entries; intros v ? ?; members; easy.
    + intros v Factor%(operands_are_factors r Round). split; [auto|now right].
  - assert (Enough : p r * q r <= length (results r)).
    { unfold results. rewrite outcomes_length, <- (entries_length C r).
      apply count_at_least; [different|easy|]. intros s (i & I & (j & J & [<-|[]])%in_each)%in_each.
      destruct (Complete _ (in_terms r i 0 j I ltac:(now apply Sides) J)) as (all & v & Event & _).
      apply in_flat_map; eexists; split; [exact Event|now left]. }
    assert (Carried : forall v, In v (results r) ->
                        In v (computed (before ++ during)) /\ needed [] after v).
    { intros v (s & all & (i & I & (j & J & [<-|[]])%in_each)%in_each & Event)%in_outcomes.
      split; [|left; now apply (Used i j all v)]. apply (finish_computes (C r i j) all).
      destruct (Alone _ all v (in_terms r i 0 j I ltac:(now apply Sides) J)) as [_ Never].
      rewrite Cut, !in_app_iff in *. tauto. }
    rewrite Enough. pose proof (outcomes_NoDup (sums r) h Fresh). fold (results r) in *.
    generalize dependent (results r); intros. rewrite Cut, app_assoc in *.
    now apply (carried_over M [] given).
Qed.

(** No transfer is counted twice. *)
Lemma all_apart l :
  total t (fun r => count (operands r) l) + total t (fun r => count (results r) l) <= length l.
Proof.
  destruct Class as ((_ & _ & _ & Fresh & _) & Phases).
  rewrite !count_each, count_apart; [apply count_le|..].
  - intros v (r & Round & Factor)%in_each
      (r' & Round' & (s & all & Sum & Event)%in_outcomes)%in_each.
    destruct (Phases r' Round') as (? & ? & ? & _ & _ & _ & Used).
    apply in_each in Sum as (i & I & (j & J & [<-|[]])%in_each). apply (Used i j all v I J Event).
    apply (operands_are_factors r Round), in_app_or in Factor
      as [(y & <- & ?)%in_map_iff|(y & <- & ?)%in_map_iff]; apply factors_of, in_each; eauto.
  - intros v r r' _ _ (s & all & Sum & Event)%in_outcomes (s' & all' & Sum' & Event')%in_outcomes.
    pose proof (same_event _ _ _ _ v Fresh Event Event' (in_eq _ _) (in_eq _ _)).
    unfold sums, entries in Sum, Sum'; members; congruence.
  - unfold operands, entries; intros; members; congruence.
Qed.

Lemma transfers_of_all : total t (fun r => read (operands r) + spilled (sums r)) +
  total t (fun r => written (operands r) + read (results r) + written (results r)) <= transfers h.
Proof.
  pose proof (all_apart (values (reads h))). pose proof (all_apart (values (writes h))).
  assert (total t (fun r => spilled (sums r)) <= length (parts (writes h))).
  { unfold spilled. rewrite count_each; [apply count_le|].
    unfold sums, entries; intros; members; congruence. }
  rewrite all_transfers, !total_add. unfold read, written. lia.
Qed.

Lemma sketches_need : (sketch_ios t p n q M <= transfers h)%Z.
Proof.
  pose (E_factors u := total u (fun r => p r * n r + n r * q r)).
  pose (E_results u := total u (fun r => p r * q r)).
  pose (charged u := total u (fun r => read (operands r) + spilled (sums r))).
  pose (other u :=
    total u (fun r => written (operands r) + read (results r) + written (results r))).
  assert (Totals : forall u, u <= t ->
    root_pays 2 M (total u (fun r => p r * n r * q r)) (u * M + charged u + E_results u) /\
    E_factors u <= u * M + charged u /\ E_factors u + 2 * E_results u <= 3 * u * M + other u).
  { unfold E_factors, E_results, charged, other.
    induction u as [|u IH]; intros Round; [unfold root_pays; cbn; lia|].
    destruct IH as (Earlier & ?); [lia|]. destruct (one_product u Round) as (Last & ?).
    rewrite !total_S. split; [|lia]. pose proof (product_price M Memory t p n q) as Price.
    apply (pays_mono _ _ _ _ Price _ _ _ _ (pays_add _ _ _ _ Price _ _ _ _ Earlier Last)); lia. }
  destruct (Totals t (le_n _)) as (Phased%root_pays_over & ? & ?); [|easy].
  rewrite <- (sum_total t (fun r => p r * n r * q r)%Z) in Phased by lia.
  assert (Plain :
    (over_root (2 * product_count t p n q) M - E_factors t - E_results t <= transfers h)%Z).
  { eapply (root_bound 2 (product_terms t p n q) 0 0 (E_factors t) (E_results t) M);
      eauto using product_terms_NoDup, product_price, product_factors, product_sums.
    - rewrite product_terms_length. change (Z.of_nat 2) with 2%Z. lia.
    - split; [apply Class|]. exists [], []. repeat split; constructor || easy. }
  pose proof transfers_of_all as All. fold (charged t) (other t) in All. unfold sketch_ios.
  rewrite (sum_total t _ (fun r => p r * n r + n r * q r + p r * q r)), total_add by lia.
  fold (E_factors t) (E_results t) (product_count t p n q) in *. change (Z.of_nat 2) with 2%Z in *.
  cbv zeta. lia.
Qed.
End Sketches.

Theorem sketch_bound_proved M t p n q : 1 <= M ->
  (forall r, r < t -> 1 <= p r /\ 1 <= n r /\ 1 <= q r) ->
  needs_ios (sketches t p n q) M (sketch_ios t p n q M).
Proof. intros ? ? given h. now apply sketches_need. Qed.

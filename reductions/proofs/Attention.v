(** The bound of attention. Its scores need never be written, so only reads are counted.

    Cut the run into segments of M reads. With the words inside at its start, a segment has at most
    2M words. A score that it finishes has a part among those, or else all of its query and its key.
    So it finishes at most max(2M, M²/d²) scores. *)
From Tandem Require Import Statements Lists Rounding Terms Runs Segments Geometry IoBounds.
Local Open Scope nat_scope.

(** A part holds only terms of its own sum. *)
Definition well_formed (w : word) : Prop :=
  match w with Value _ => True | Part s all => forall p, In p all -> into p = s end.

Lemma stays_well_formed h : preserved well_formed h.
Proof. intros hand [] _ Fine Can; simpl in *; auto. now intros p ?%Can. Qed.

(** The segment's values and parts explain every product that a word inside holds. *)
Section Segment.
Variables (terms : list product) (operands sums : list name).

Definition explained (p : product) : Prop :=
  In (into p) sums \/ In (lhs p) operands /\ In (rhs p) operands.
Definition accounted (w : word) : Prop :=
  match w with
  | Value v => In v (factors terms) -> In v operands
  | Part _ all => forall p, In p terms -> In p all -> explained p
  end.

Lemma within_explained inside p :
  (forall w, In w inside -> accounted w) -> In p terms -> within inside p -> explained p.
Proof.
  intros Inside Term [[Left%Inside Right%Inside]|([|] & Known%Inside & ?)]; [|easy|now apply Known].
  destruct (factors_of _ _ Term). right; auto.
Qed.

Lemma one_segment M inside outside h : io_run M inside outside h ->
  (forall w, In w inside -> accounted w) -> (forall w, In (Read w) h -> accounted w) ->
  (forall v, In v (computed h) -> accounted (Value v)) ->
  forall s all v, In (Do (Finish s all v)) h -> accounted (Part s all).
Proof.
  induction 1 as [|inside ? w kept h _ Kept _ _ IH|inside ? w h _ _ IH
                  |inside ? op kept h Can Kept _ _ IH];
    intros Inside Reads Computed s all v; [easy|..]; intros [First|Later]; try easy.
  - apply IH with v; auto using in_cons. intros x [<-|?]; auto using in_eq.
  - apply IH with v; auto using in_cons.
  - injection First as ->. intros p Term [_ ?]%Can. now apply (within_explained inside).
  - apply IH with v; auto using in_cons; [|intros x ?; apply Computed, in_or_app; now right].
    intros x [<-|?]; [|auto]. destruct op; [now apply Inside| |apply Computed; now left..].
    intros p Term [_ ?]%Can. now apply (within_explained inside).
Qed.
End Segment.

Lemma read_well_formed M inside outside h w : io_run M inside outside h -> length inside <= M ->
  (forall x, In x inside \/ In x outside -> well_formed x) -> In (Read w) h -> well_formed w.
Proof.
  intros Run Fits Fine (first & rest & ->)%in_split.
  destruct (cut_run _ _ _ _ _ _ Run Fits (stays_well_formed _) Fine)
    as (_ & ? & ? & Rest & _ & ? & _).
  inversion Rest; auto.
Qed.

Section Attention.
Variables (n l d M : nat).
Hypotheses (Memory : 1 <= M) (Depth : 1 <= d).
Let terms := matrix_terms A B C 0 n d l.
Let scores := entries C 0 n l.

(** The parts that are read, and the factors that are read or computed. *)
Definition arrivals (h : list event) : nat := length (parts (reads h)) +
  count (factors terms) (values (reads h)) + count (factors terms) (computed h).

Definition most_scores : nat := max (2 * M) (M * M / (d * d)).

(** y parts, u whole queries and v whole keys give at most y + uv scores. That is convex, so it is
    largest with parts alone, or with none. *)
Lemma scores_are_few y u v : y + (u + v) * d <= 2 * M -> y + u * v <= most_scores.
Proof.
  intros Words. pose proof (Nat.mul_le_mono_r _ _ (d * d) (mean_of_two u v)) as Mean.
  remember ((u + v) * d) as x. assert (x * x <= x * (2 * M)) by (apply Nat.mul_le_mono_l; lia).
  assert (Whole : 2 * (d * d) * (u * v) <= x * M) by (subst x; lia). clear Mean Heqx.
  apply Nat.max_le_iff. destruct (le_lt_dec M (2 * (d * d))) as [Small|Large]; [left|right].
  - pose proof (Nat.mul_le_mono_r _ _ (u * v) Small).
    enough (u * v <= x) by lia. apply (Nat.mul_le_mono_pos_l _ _ M); lia.
  - apply Nat.div_le_lower_bound; [lia|]. apply Nat.lt_le_incl, (Nat.mul_le_mono_r _ _ y) in Large.
    apply (Nat.mul_le_mono_r _ _ M) in Words. lia.
Qed.

(** Each score is finished once, with all of its terms. *)
Definition finishes_whole (h : list event) : Prop :=
  forall all v p, In p terms -> In (Do (Finish (into p) all v)) h -> In p all.

Lemma scores_of_a_segment inside outside h : io_run M inside outside h -> length inside <= M ->
  (forall w, In w inside \/ In w outside -> well_formed w) ->
  NoDup (finished h) -> finishes_whole h -> arrivals h <= M ->
  count scores (finished h) <= most_scores.
Proof.
  intros Run Fits Fine Once Whole Few.
  pose (operands :=
    values inside ++ filter (among (factors terms)) (values (reads h) ++ computed h)).
  pose (sums := parts inside ++ parts (reads h)).
  assert (Words : length sums + length operands <= 2 * M).
  { pose proof (values_and_parts inside). unfold sums, operands, arrivals, count in *.
    rewrite filter_app, !app_length. lia. }
  assert (Arrived : forall w, In w inside \/ In w (reads h) -> accounted terms operands sums w).
  { intros [v|s all] Where; [intros ?|intros p _ All; left].
    - unfold operands. rewrite in_app_iff, filter_In, in_app_iff, among_true, !in_values. tauto.
    - assert (Formed : well_formed (Part s all))
        by (destruct Where as [|?%in_reads]; eauto using read_well_formed).
      rewrite (Formed p All). apply in_app_iff. rewrite !in_parts. destruct Where; eauto. }
  assert (Explained : forall s all v, In (Do (Finish s all v)) h ->
                        accounted terms operands sums (Part s all)).
  { apply (one_segment _ _ _ _ _ _ _ Run); [auto|intros w ?%in_reads; auto|]. intros v ? ?.
    unfold operands. rewrite in_app_iff, filter_In, in_app_iff, among_true. tauto. }
  clearbody operands sums. clear Arrived.
  pose (query i := forallb (fun k => among operands (A 0 i k)) (seq 0 d)).
  pose (key j := forallb (fun k => among operands (B 0 k j)) (seq 0 d)).
  transitivity
    (length (sums ++ each i < n, each j < l, if query i && key j then [C 0 i j] else [])).
  - apply count_at_most; [easy|]. intros s (e & Event & Ends)%in_flat_map Score.
    destruct e as [| |[| |s' all v|]]; try easy. destruct Ends as [->|[]].
    apply in_each in Score as (i & ? & (j & ? & [<-|[]])%in_each).
    apply in_app_iff. destruct (in_dec name_eq (C 0 i j) sums); [now left|right].
    assert (Both : forall k, k < d -> In (A 0 i k) operands /\ In (B 0 k j) operands).
    { intros k ?. assert (Term : In (Product (A 0 i k) (B 0 k j) (C 0 i j)) terms) by now member.
      now destruct (Explained _ _ _ Event _ Term (Whole _ _ _ Term Event)). }
    apply in_each; exists i; split; [easy|]. apply in_each; exists j; split; [easy|].
    replace (query i && key j) with true; [now left|]. symmetry; apply andb_true_iff.
    split; apply forallb_forall; intros k ?%in_seq; apply among_true, Both; lia.
  - rewrite app_length, (grid_length n l query key)
      by (intros i j; now destruct (query i), (key j)).
    apply scores_are_few. rewrite <- Words, Nat.mul_add_distr_r. apply Nat.add_le_mono_l.
    replace d with (passing d (fun _ => true)) by (unfold passing; rewrite total_const; simpl; lia).
    rewrite <- (grid_length n d query _ (fun i k => if query i then [A 0 i k] else [])),
      <- (grid_length l d key _ (fun j k => if key j then [B 0 k j] else [])), <- app_length
      by (intros i k; now destruct (query i), (key i)).
    apply NoDup_incl_length.
    + apply NoDup_app_iff; repeat split; [different..|]. intros v ? ?; members; easy.
    + intros v ?; members; apply among_true;
        match goal with H : _ = true |- _ =>
          eapply forallb_forall in H; [exact H|apply in_seq; lia] end.
Qed.

Lemma arrivals_app h h' : arrivals (h ++ h') = arrivals h + arrivals h'.
Proof. unfold arrivals; distribute. rewrite !count_app, app_length. lia. Qed.

Lemma first_arrivals h : forall some, some <= arrivals h ->
  exists first rest, h = first ++ rest /\ arrivals first = some.
Proof.
  induction h as [|e h IH] using rev_ind; intros some Enough;
    [exists [], []; cbn in *; split; [easy|lia]|].
  destruct (le_lt_dec some (arrivals h)) as [(first & rest & -> & ?)%IH|].
  - exists first, (rest ++ [e]). now rewrite app_assoc.
  - exists (h ++ [e]), []. rewrite app_nil_r, arrivals_app in *. split; [easy|].
    enough (arrivals [e] <= 1) by lia. unfold arrivals.
    pose proof (count_le (factors terms) (values (reads [e]))).
    pose proof (count_le (factors terms) (computed [e])). destruct e as [[]| |[]]; simpl in *; lia.
Qed.

Lemma scores_of_segments k : forall inside outside h, io_run M inside outside h ->
  length inside <= M -> (forall w, In w inside \/ In w outside -> well_formed w) ->
  NoDup (finished h) -> finishes_whole h -> arrivals h <= (k + 1) * M ->
  count scores (finished h) <= (k + 1) * most_scores.
Proof.
  induction k as [|k IH]; intros inside outside h Run Fits Fine Once Whole Few.
  { rewrite Nat.mul_1_l in *. eauto using scores_of_a_segment. }
  destruct (first_arrivals h (min M (arrivals h))) as (first & rest & -> & First); [lia|].
  destruct (cut_run _ _ _ _ _ _ Run Fits (stays_well_formed _) Fine)
    as (Early & inside' & outside' & Late & Fits' & Fine' & _).
  rewrite arrivals_app, finished_app, count_app in *. apply NoDup_app_iff in Once as (? & ? & _).
  apply (Nat.add_le_mono _ most_scores _ ((k + 1) * most_scores));
    [apply (scores_of_a_segment _ _ _ Early)|apply (IH _ _ _ Late)]; auto; try lia.
  all: intros all v p ? ?; apply (Whole all v); auto using in_or_app.
Qed.

Lemma arrivals_are_few given h : attention n l d given h -> arrivals h <= transfers h.
Proof.
  intros [Forms Moves]. assert (Factors : at_most (n * d + d * l) (factors terms)).
  { apply (at_most_factors (entries A 0 n d ++ entries B 0 d l)).
    - now rewrite app_length, !entries_length.
    - unfold terms, matrix_terms; intros; members. simpl; auto using in_or_app, in_entries. }
  pose proof (charged_reads _ _ _ _ _ _ _ Forms Moves Factors).
  rewrite all_transfers. unfold arrivals, terms. simpl length in *. lia.
Qed.

Lemma all_scores given h : io_run M [] given h -> attention n l d given h ->
  n * l * M <= (transfers h + M) * most_scores.
Proof.
  intros Run Class. pose proof (arrivals_are_few _ _ Class).
  destruct Class as [(Values & Once & Complete & _) _].
  pose proof (block_of M (transfers h) Memory).
  enough (Scores : n * l <= (transfers h / M + 1) * most_scores) by nia.
  transitivity (count scores (finished h));
    [|apply (scores_of_segments _ _ _ _ Run); auto; try lia].
  - rewrite <- (entries_length C 0). apply count_at_least; [different|easy|].
    intros s (i & ? & (j & ? & [<-|[]])%in_each)%in_each.
    destruct (Complete (Product (A 0 i 0) (B 0 0 j) (C 0 i j))) as (all & v & Event & _);
      [now member|].
    apply in_flat_map; eexists; split; [exact Event|now left].
  - apply Nat.le_0_l.
  - intros [v|s all] [[]|Given]; [easy|now apply Values in Given].
  - intros all v p (all' & v' & Event' & ?)%Complete Event.
    now injection (same_event _ _ _ _ (into p) Once Event Event' (in_eq _ _) (in_eq _ _)) as ->.
Qed.
End Attention.

Theorem attention_bound_proved M n l d :
  1 <= M -> needs_ios (attention n l d) M (attention_ios n l d M).
Proof.
  intros Memory given h Run Class. unfold attention_ios.
  apply Z.le_sub_le_add_r, Z.min_le_iff. rewrite !over_le by lia.
  destruct (Nat.eq_dec d 0) as [->|?]; [left; lia|].
  pose proof (all_scores n l d M Memory ltac:(lia) _ _ Run Class) as Scores.
  unfold most_scores in Scores.
  destruct (Nat.max_spec (2 * M) (M * M / (d * d))) as [[_ Most]|[_ Most]]; rewrite Most in Scores.
  - left. enough (n * l * (d * d) * M <= (transfers h + M) * M * M) by nia.
    pose proof (Nat.mul_div_le (M * M) (d * d) ltac:(lia)) as Floor.
    apply (Nat.mul_le_mono_l _ _ (transfers h + M)) in Floor.
    apply (Nat.mul_le_mono_l _ _ (d * d)) in Scores. lia.
  - right. nia.
Qed.

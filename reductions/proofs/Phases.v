(** The bounds of Seidel's algorithm and of the sparse product. Their runs have phases, and only M
    words pass from one phase to the next without a transfer. *)
From Tandem Require Import Statements Lists Rounding Terms Runs Segments Geometry IoBounds.
Local Open Scope nat_scope.

Lemma completes_without terms h h' h'' :
  completes terms (h ++ h' ++ h'') -> leaves_alone terms (h ++ h'') -> completes terms h'.
Proof.
  intros Complete Alone p Term. destruct (Complete p Term) as (all & v & Event & ?).
  destruct (Alone p all v Term) as [_ Never]. exists all, v. rewrite !in_app_iff in *. tauto.
Qed.

Lemma leaves_alone_app terms h h' : leaves_alone terms (h ++ h') -> leaves_alone terms h.
Proof.
  intros Alone p all v Term. specialize (Alone p all v Term). rewrite !in_app_iff in *. tauto.
Qed.

Lemma values_le ws : length (values ws) <= length ws.
Proof. pose proof (values_and_parts ws). lia. Qed.

(** * Seidel's algorithm

    The squarings have the rate 1/√M, and the products on the way back 2/√M. The right factors of
    those are not computed then, so they are inside at the turn, or are read. *)

Lemma charge_of_phase terms h P C : NoDup (finished h) -> at_most C (map into terms) ->
  count (factors terms) (computed h) <= P -> charge terms h <= transfers h + P + C.
Proof.
  intros Once Sums ?. pose proof (finished_at_most _ _ _ Once Sums).
  pose proof (count_le (factors terms) (values (reads h))).
  pose proof (count_le (map into terms) (parts (writes h))).
  rewrite all_transfers; unfold charge. lia.
Qed.

Lemma back_price M n q : 1 <= M -> price (back_terms n q) M (3 * M) (root_pays 2 M).
Proof.
  intros Memory. apply separate_price; [easy| |].
  - exists (fun p => match rhs p with A _ k _ => k | _ => 0 end).
    unfold_terms; intros p p' ? ?; members; cbn [lhs rhs into]. split.
    + now intros [?%same_distance|[=]].
    + intros -> [[=]|[(? & ? & _)%same_distance [=]]]; congruence.
  - unfold separate; unfold_terms; intros; members. now apply distance_is_left.
Qed.

Theorem seidel_bound_proved M n q : 1 <= M -> 1 <= q -> needs_ios (seidel n q) M (seidel_ios n q M).
Proof.
  intros Memory Rounds given h Run
    ((Values & Once & Complete & New & _) & down & up & -> & Down & Up & Old).
  fold (back_terms n q) in *. rewrite finished_app in Once. rewrite computed_app in New.
  apply NoDup_app_iff in Once as (OnceDown & OnceUp & _), New as (NewDown & NewUp & _).
  destruct (cut_run _ _ _ _ _ _ Run (Nat.le_0_l _) (stays_free _ _ Down) (given_free _ _ Values))
    as (RunDown & inside & outside & RunUp & Fits & Free & _).
  assert (Squares : root_pays 1 M (q * (n * n * n)) (transfers down + q * (n * n) + q * (n * n))).
  { eapply (pays_mono _ _ _ _ (square_price M Memory n q)).
    - apply (segment_lemma _ _ _ _ (square_terms_NoDup n q) (square_price M Memory n q)
               _ _ _ RunDown);
        [apply Nat.le_0_l|now apply given_free|].
      apply (completes_without _ [] _ up); [|easy]. intros p ?; apply Complete, in_or_app; now left.
    - now rewrite square_terms_length.
    - apply charge_of_phase; auto using square_sums.
      destruct (square_factors n q) as (all & <- & ?). apply count_at_most; auto. }
  pose proof (back_price M n q Memory) as Price.
  assert (Back : root_pays 2 M ((q - 1) * (n * n * n))
                   (M + (transfers up + (q - 1) * (n * n) + (q - 1) * (n * n)))).
  { eapply (pays_mono _ _ _ _ Price).
    - apply (segment_lemma _ _ _ _ (back_terms_NoDup n q) Price _ _ _ RunUp Fits Free).
      apply (completes_without _ down _ []); rewrite app_nil_r; [|easy].
      intros p ?; apply Complete, in_or_app; now right.
    - now rewrite back_terms_length.
    - apply Nat.add_le_mono; [now rewrite values_le|]. apply charge_of_phase; auto using back_sums.
      rewrite <- (rounds_length B) at 1. apply count_at_most; [easy|].
      intros v Computed [(p & <- & ?)%in_map_iff|(p & <- & ?)%in_map_iff]%in_app_or;
        unfold back_terms, matrix_terms in * |-; members; [|now apply Old in Computed].
      cbn [lhs] in *. unfold distances in *.
      destruct (_ =? q); [now apply Old in Computed|now member]. }
  unfold root_pays in Back. rewrite <- (Nat.mul_1_l (2 * _)) in Back.
  pose proof (pays_add _ _ _ _ (square_price M Memory n q) _ _ _ _ Squares Back) as Both.
  apply root_pays_over in Both; [|easy]. unfold seidel_ios. rewrite transfers_app.
  destruct q as [|q]; [easy|]. replace (S q - 1) with q in Both by lia.
  match type of Both with (over_root ?W _ <= _)%Z =>
    replace ((3 * S q - 2) * n ^ 3)%Z with W by lia end. lia.
Qed.

(** * A value that is not inside must come back *)

(** Suppose that v is not inside, is not computed, and is not read from where it lies. Then no
    operation uses it, and no product of it is formed. *)
Lemma never_at_hand M v terms inside outside h : io_run M inside outside h ->
  ~ In (Value v) inside -> ~ In v (computed h) ->
  ~ (In (Value v) outside /\ In (Read (Value v)) h) ->
  (forall p, In p terms -> lhs p = v \/ rhs p = v) ->
  (forall w, In w inside \/ In w outside -> free_of terms w) ->
  (forall from x, In (Do (Compute from x)) h -> ~ In (Value v) from) /\
  (forall s all x, In (Do (Finish s all x)) h -> free_of terms (Part s all)).
Proof.
  intros Run; induction Run as [|inside outside w kept h Stored Kept _ _ IH
    |inside outside w h Held _ IH|inside outside op kept h Can Kept _ _ IH];
    intros Away Old Unread Factor Free; [easy|..].
  - destruct IH as [Uses Ends]; auto.
    + intros [->|?]; auto using in_eq.
    + simpl in Unread; tauto.
    + intros x [[<-|?]|?]; auto.
    + split; [intros from x [[=]|?]|intros s all x [[=]|?]]; eauto.
  - destruct IH as [Uses Ends]; auto.
    + intros [[->|?] ?]; auto using in_cons.
    + intros x [?|[<-|?]]; auto.
    + split; [intros from x [[=]|?]|intros s all x [[=]|?]]; eauto.
  - assert (Cannot : forall p, In p terms -> ~ within inside p).
    { intros p Term [[? ?]|(w & ? & ?)]; [destruct (Factor p Term); congruence|].
      apply (Free w) in Term; auto. }
    destruct IH as [Uses Ends]; auto.
    + intros [Same|?]; [|auto]. destruct op; simpl in *; try congruence; injection Same; auto.
    + intros ?; apply Old, in_or_app; now right.
    + simpl in Unread; tauto.
    + intros x [[<-|?]|?]; auto. destruct op; simpl in *; auto; try easy.
      intros p Term [_ ?]%Can. now apply (Cannot p).
    + split; [intros from x [[= ->]|?]|intros s all x [[= ->]|?]]; eauto.
      intros p Term [_ ?]%Can. now apply (Cannot p).
Qed.

(** The value is needed in h: some operation uses it, or some sum has a product of it. *)
Definition needed (terms : list product) (h : list event) (v : name) : Prop :=
  (exists from x, In (Do (Compute from x)) h /\ In (Value v) from) \/
  (In v (factors terms) /\ completes terms h).

(** Of the values that are computed before a cut and needed after it, all but M are written, and
    are read again. *)
Lemma carried_over M terms given first rest some : io_run M [] given (first ++ rest) ->
  (forall s all, ~ In (Part s all) given) -> leaves_alone terms first ->
  NoDup (computed (first ++ rest)) ->
  (forall v, In (Value v) given -> ~ In v (computed (first ++ rest))) ->
  NoDup some -> (forall v, In v some -> In v (computed first) /\ needed terms rest v) ->
  length some <= M + count some (values (reads (first ++ rest))) /\
  length some <= M + count some (values (writes (first ++ rest))).
Proof.
  intros Run Values Alone Once New Different Some. rewrite computed_app in *.
  destruct (cut_run _ _ _ _ _ _ Run (Nat.le_0_l _) (stays_free _ _ Alone) (given_free _ _ Values))
    as (_ & inside & outside & Rest & Fits & Free & Written).
  pose (away := filter (fun v => negb (among (values inside) v)) some).
  assert (Most : length some <= M + length away).
  { rewrite <- (split_length (among (values inside)) some). apply Nat.add_le_mono_r.
    rewrite <- Fits, <- values_le. now apply (count_at_most (values inside)). }
  assert (Back : forall v, In v away -> In (Value v) outside /\ In (Read (Value v)) rest).
  { intros v [[Early Needed]%Some Away%negb_true_iff%among_false]%filter_In.
    rewrite in_values in Away. apply NoDup_app_iff in Once as (_ & _ & Apart).
    apply Decidable.not_not.
    { unfold Decidable.decidable. rewrite <- in_reads.
      destruct (in_dec word_eq (Value v) outside), (in_dec word_eq (Value v) (reads rest)); tauto. }
    intros Unread.
    pose proof (fun ps => never_at_hand M v ps _ _ _ Rest Away (Apart v Early) Unread) as Never.
    destruct Needed as [(from & x & Event & Used)|[Factor Complete]].
    - destruct (Never []) as [Uses _]; [easy..|]. now apply Uses in Event.
    - assert (exists p, In p terms /\ (lhs p = v \/ rhs p = v)) as (p & Term & ?)
        by (apply in_app_or in Factor as [(p & ? & ?)%in_map_iff|(p & ? & ?)%in_map_iff]; eauto).
      destruct (Complete p Term) as (all & x & Event & All).
      destruct (Never [p]) as [_ Ends];
        [now intros ? [<-|[]]|intros w ? ? [<-|[]]; now apply Free|].
      now apply (Ends _ _ _ Event p (in_eq _ _)). }
  split; rewrite Most at 1; apply Nat.add_le_mono_l, count_at_least;
    try apply incl_filter; try now apply NoDup_filter.
  - intros v [_ ?]%Back. apply in_values, in_reads, in_or_app; now right.
  - intros v Away. apply in_values, in_writes, in_or_app; left.
    destruct (Back v Away) as [[Given|]%Written _]; [|easy]. apply New in Given as [].
    apply filter_In in Away as [[? _]%Some _]. apply in_or_app; now left.
Qed.

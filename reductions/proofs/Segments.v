(** The segment lemma.

    Cut a run into segments. A segment counts the factors that were inside at its start or have
    come in since, the sums that it has written or finished, and the sums that are inside now. An
    event raises that count by at most one at a time, and the segment ends when it reaches X. All
    of its products then lie among X factors and sums, so geometry limits their number. The words
    inside at the cut account for at most M of the count, and the events for the other X - M. *)
From Tandem Require Import Statements Lists Runs.
Local Open Scope nat_scope.

(** The events that raise a segment's count. *)
Definition charge (terms : list product) (h : list event) : nat :=
  count (factors terms) (values (reads h)) + count (factors terms) (computed h) +
  count (map into terms) (parts (writes h)) + count (map into terms) (finished h).

Definition covered (operands sums : list name) (p : product) : Prop :=
  In (lhs p) operands /\ In (rhs p) operands /\ In (into p) sums.

(** [pays w q] says that a charge of q is enough for the bound on w products. The last condition is
    the geometry: a full segment pays with X - M, and a shorter one with its own count. *)
Record price (terms : list product) (M X : nat) (pays : nat -> nat -> Prop) : Prop := {
  room : M < X;
  pays_add : forall w q w' q', pays w q -> pays w' q' -> pays (w + w') (q + q');
  pays_mono : forall w q w' q', pays w q -> w' <= w -> q <= q' -> pays w' q';
  geometry : forall some operands sums, NoDup some -> incl some terms ->
    (forall p, In p some -> covered operands sums p) -> length operands + length sums <= X ->
    pays (length some) (min (length operands + length sums) (X - M)) }.

Section Segments.
Variables (terms : list product) (M X : nat) (pays : nat -> nat -> Prop).
Hypotheses (Different : NoDup terms) (Price : price terms M X pays).

(** The products [closed] belong to earlier segments, and a charge of q pays for them. *)
Definition paid (closed : list product) (q : nat) : Prop := pays (length closed) q.

Lemma close_segment closed q operands sums : paid closed q -> length operands + length sums <= X ->
  exists closed', paid closed' (q + min (length operands + length sums) (X - M)) /\
    forall p, In p terms -> In p closed \/ covered operands sums p -> In p closed'.
Proof.
  intros Paid Fits.
  pose (test p := among operands (lhs p) && (among operands (rhs p) && among sums (into p))).
  assert (Test : forall p, test p = true <-> covered operands sums p).
  { intros p. unfold test. now rewrite !andb_true_iff, !among_true. }
  exists (closed ++ filter test terms); split.
  - unfold paid; rewrite app_length. apply Price; [easy|].
    apply Price; [now apply NoDup_filter|apply incl_filter| |easy].
    now intros p [_ ?%Test]%filter_In.
  - intros p. rewrite in_app_iff, filter_In, Test. tauto.
Qed.

(** What the open segment knows of a word. A product that is held inside is closed, or was formed
    from the segment's operands. One that is held outside has its sum counted too. *)
Definition known_inside (closed : list product) (operands : list name) (w : word) : Prop :=
  match w with
  | Value v => In v (factors terms) -> In v operands
  | Part s all => forall p, In p terms -> In p all ->
      into p = s /\ (In p closed \/ In (lhs p) operands /\ In (rhs p) operands)
  end.
Definition known_outside (closed : list product) (operands sums : list name) (w : word) : Prop :=
  match w with
  | Value _ => True
  | Part s all => forall p, In p terms -> In p all ->
      into p = s /\ (In p closed \/ covered operands sums p)
  end.

Definition held (inside : list word) : list name := nodup name_eq (parts inside).

(** The count of the open segment is below [limit], and the charge so far is at most Q. *)
Inductive invariant (limit : nat) (inside outside : list word) (Q : nat) : Prop :=
  Invariant closed q operands sums :
    paid closed q -> q + length operands + length sums <= Q ->
    length operands + length sums + length (held inside) < limit ->
    (forall w, In w inside -> known_inside closed operands w) ->
    (forall w, In w outside -> known_outside closed operands sums w) ->
    invariant limit inside outside Q.

Lemma held_le inside names : incl (parts inside) names -> length (held inside) <= length names.
Proof. intros H. apply NoDup_incl_length; [apply NoDup_nodup|]. intros s ?%nodup_In; auto. Qed.

(** * One lemma for each thing that can happen *)

Lemma words_leave limit inside kept outside Q : incl kept inside ->
  invariant limit inside outside Q -> invariant limit kept outside Q.
Proof.
  intros Kept [closed q operands sums]. exists closed q operands sums; auto.
  enough (length (held kept) <= length (held inside)) by lia.
  apply held_le. intros s [all ?]%in_parts. apply nodup_In, in_parts; eauto.
Qed.

Lemma value_enters v inside outside Q : invariant X inside outside Q ->
  invariant (S X) (Value v :: inside) outside (Q + count (factors terms) [v]).
Proof.
  intros [closed q operands sums ? ? ? Inside Outside].
  exists closed q (filter (among (factors terms)) [v] ++ operands) sums;
    pose proof (count_le (factors terms) [v]); unfold count in *; rewrite ?app_length; auto.
  - lia.
  - change (held (_ :: inside)) with (held inside). cbn [length] in *; lia.
  - intros w [<-|Known%Inside].
    + intros ?. rewrite in_app_iff, filter_In, among_true; simpl; auto.
    + destruct w; cbn [known_inside] in *; [auto using in_or_app|].
      intros p Term All. rewrite !in_app_iff. specialize (Known p Term All). tauto.
  - intros [|s all] Known%Outside; [easy|]. intros p Term All. specialize (Known p Term All).
    unfold covered in *; rewrite !in_app_iff. tauto.
Qed.

Definition made_from (inside : list word) (s : name) (all : list product) : Prop :=
  forall p, In p all -> into p = s /\ within inside p.

Lemma made_is_known closed operands inside s all :
  (forall w, In w inside -> known_inside closed operands w) ->
  made_from inside s all -> known_inside closed operands (Part s all).
Proof.
  intros Inside Made p Term [? Within]%Made; split; [easy|].
  destruct (factors_of _ _ Term), Within as [[?%Inside ?%Inside]|([|] & Known%Inside & Holds)].
  - auto.
  - easy.
  - now apply Known.
Qed.

Lemma part_enters s all inside outside Q : In (Part s all) outside \/ made_from inside s all ->
  invariant X inside outside Q -> invariant (S X) (Part s all :: inside) outside Q.
Proof.
  intros From [closed q operands sums ? ? ? Inside Outside]. exists closed q operands sums; auto.
  - enough (length (held (Part s all :: inside)) <= length (s :: held inside)) by (simpl in *; lia).
    apply held_le. intros x [<-|?]; [now left|right; now apply nodup_In].
  - intros w [<-|?]; [|auto]. destruct From as [Known%Outside|?]; [|eauto using made_is_known].
    intros p Term All. specialize (Known p Term All). unfold covered in Known; tauto.
Qed.

(** To finish a sum counts as to write it. *)
Lemma part_goes_out s all inside outside Q : In (Part s all) inside \/ made_from inside s all ->
  invariant X inside outside Q ->
  invariant (S X) inside (Part s all :: outside) (Q + count (map into terms) [s]).
Proof.
  intros From [closed q operands sums ? ? ? Inside Outside].
  assert (Known : known_inside closed operands (Part s all))
    by (destruct From; eauto using made_is_known).
  exists closed q operands (filter (among (map into terms)) [s] ++ sums);
    pose proof (count_le (map into terms) [s]); unfold count in *; rewrite ?app_length; auto.
  - lia.
  - cbn [length] in *; lia.
  - intros w [<-|Old%Outside]; [|destruct w; [easy|]]; intros p Term All; unfold covered.
    + destruct (Known p Term All) as [<- ?]. pose proof (in_map into _ _ Term).
      rewrite in_app_iff, filter_In, among_true; simpl; tauto.
    + specialize (Old p Term All). unfold covered in Old. rewrite in_app_iff; tauto.
Qed.

Lemma value_goes_out v limit inside outside Q :
  invariant limit inside outside Q -> invariant limit inside (Value v :: outside) Q.
Proof.
  intros [closed q operands sums]. exists closed q operands sums; auto.
  intros w [<-|?]; simpl; auto.
Qed.

(** A segment begins with the factors that are inside. *)
Lemma open_segment closed q inside outside : paid closed q -> length inside <= M ->
  (forall s all p, In (Part s all) inside \/ In (Part s all) outside ->
     In p terms -> In p all -> into p = s /\ In p closed) ->
  invariant X inside outside (q + length (values inside)).
Proof.
  intros Paid Fits Closed. exists closed q (values inside) []; simpl; auto; [lia| | |].
  - pose proof (values_and_parts inside). pose proof (held_le inside _ (incl_refl _)).
    pose proof (room _ _ _ _ Price). lia.
  - intros [v|s all] ?; [intros _; now apply in_values|]. intros p ? ?.
    destruct (Closed s all p); auto.
  - intros [v|s all] ?; [easy|]. intros p ? ?. destruct (Closed s all p); auto.
Qed.

Lemma charge_grows limit inside outside Q Q' :
  invariant limit inside outside Q -> Q <= Q' -> invariant limit inside outside Q'.
Proof. intros [closed q operands sums] ?. exists closed q operands sums; auto; lia. Qed.

(** When the count reaches X, the sums inside count for the old segment, and the values inside for
    the new one. They are at most M together. *)
Lemma cut inside outside Q : length inside <= M ->
  invariant (S X) inside outside Q -> invariant X inside outside Q.
Proof.
  intros Fits [closed q operands sums Paid ? ? Inside Outside].
  destruct (lt_dec (length operands + length sums + length (held inside)) X);
    [now exists closed q operands sums|].
  destruct (close_segment closed q operands (sums ++ held inside) Paid)
    as (closed' & Paid' & Closed);
    rewrite app_length in *; [lia|].
  eapply charge_grows; [apply (open_segment _ _ _ _ Paid' Fits)|].
  - intros s all p Where Term All. enough (into p = s /\ (In p closed \/
      covered operands (sums ++ held inside) p)) by intuition.
    unfold covered; rewrite in_app_iff. destruct Where as [Where|Where].
    + destruct (Inside _ Where p Term All) as [-> ?].
      assert (In s (held inside)) by (apply nodup_In, in_parts; eauto). tauto.
    + specialize (Outside _ Where p Term All). unfold covered in Outside; tauto.
  - pose proof (values_and_parts inside). pose proof (held_le inside _ (incl_refl _)).
    pose proof (room _ _ _ _ Price). lia.
Qed.

(** * The whole run *)

Lemma charge_cons e h : charge terms (e :: h) = charge terms [e] + charge terms h.
Proof. change (e :: h) with ([e] ++ h). unfold charge; distribute. rewrite !count_app; lia. Qed.

Lemma replaces w kept inside outside Q Q' : incl kept inside -> length kept < M ->
  invariant (S X) (w :: inside) outside Q -> Q <= Q' -> invariant X (w :: kept) outside Q'.
Proof.
  intros ? ? Old ?. apply cut; [easy|]. apply charge_grows with Q; [|easy].
  revert Old; apply words_leave. auto using incl_cons, in_eq, incl_tl.
Qed.

(** The words outside are joined by the sums that have been finished. *)
Lemma along_the_run inside stored h : io_run M inside stored h -> length inside <= M ->
  forall outside Q, incl stored outside -> invariant X inside outside Q ->
  exists inside' outside', invariant X inside' outside' (Q + charge terms h) /\
    incl outside outside' /\ forall s all v, In (Do (Finish s all v)) h -> In (Part s all) outside'.
Proof.
  intros Run; induction Run as [inside stored|inside stored w kept h ? Kept Room _ IH
    |inside stored w h ? _ IH|inside stored op kept h Can Kept Room _ IH];
    intros Fits outside Q Stored Old.
  { exists inside, outside. now rewrite Nat.add_0_r. }
  all: rewrite charge_cons, Nat.add_assoc.
  - destruct (IH Room outside (Q + charge terms [Read w]) Stored) as (i & o & ? & ? & Ends).
    + destruct w; eapply replaces; eauto using value_enters, part_enters; unfold charge; simpl; lia.
    + exists i, o; repeat split; auto. intros s all v [[=]|?]; eauto.
  - destruct (IH Fits (w :: outside) (Q + charge terms [Write w])) as (i & o & ? & Grown & Ends).
    + auto using incl_cons, in_eq, incl_tl.
    + destruct w; eapply charge_grows; eauto using value_goes_out, cut, part_goes_out;
        unfold charge; simpl; lia.
    + apply incl_cons_inv in Grown as [_ ?]. exists i, o; repeat split; auto.
      intros s all v [[=]|?]; eauto.
  - pose (ended := match op with Finish s all _ => [Part s all] | _ => [] end).
    destruct (IH Room (ended ++ outside) (Q + charge terms [Do op])) as (i & o & ? & Grown & Ends).
    + now apply incl_appr.
    + destruct op as [w|s all|s all v|from v]; simpl in Can.
      * apply charge_grows with Q; [|lia]. revert Old; apply words_leave. now apply incl_cons.
      * eapply replaces; eauto using part_enters. lia.
      * apply (part_goes_out s all), cut, (value_enters v) in Old; auto.
        eapply replaces; eauto. unfold charge; simpl; lia.
      * eapply replaces; eauto using value_enters. unfold charge; simpl; lia.
    + apply incl_app_inv in Grown as [Ended ?]. exists i, o; repeat split; auto.
      intros s all v [[= ->]|?]; [apply Ended; now left|eauto].
Qed.

(** A run may start anywhere, as long as none of the terms has been formed yet. *)
Theorem segment_lemma inside outside h : io_run M inside outside h -> length inside <= M ->
  (forall w, In w inside \/ In w outside -> free_of terms w) -> completes terms h ->
  pays (length terms) (length (values inside) + charge terms h).
Proof.
  intros Run Fits Free Complete.
  assert (Start : invariant X inside outside (0 + length (values inside))).
  { apply (open_segment []); [|easy|intros s all p Where%Free Term ?; now apply Where in Term].
    apply (geometry _ _ _ _ Price [] [] []); [constructor|easy|easy|apply Nat.le_0_l]. }
  destruct (along_the_run _ _ _ Run Fits _ _ (incl_refl _) Start)
    as (inside' & outside' & [closed q operands sums Paid ? ? _ Outside] & _ & Ends).
  destruct (close_segment closed q operands sums Paid) as (closed' & Paid' & Closed); [lia|].
  apply (pays_mono _ _ _ _ Price _ _ _ _ Paid'); [|lia]. apply NoDup_incl_length; [easy|].
  intros p Term. destruct (Complete p Term) as (all & v & Known%Ends%Outside & All).
  now apply Closed, Known.
Qed.
End Segments.

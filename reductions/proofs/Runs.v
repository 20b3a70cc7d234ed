(** What holds of every run of the I/O machine. *)
From Tandem Require Import Statements Lists.
Local Open Scope nat_scope.

(** * The names in a memory or a history *)

Definition parts (ws : list word) : list name :=
  flat_map (fun w => match w with Value _ => [] | Part s _ => [s] end) ws.
Definition reads (h : list event) : list word :=
  flat_map (fun e => match e with Read w => [w] | _ => [] end) h.
Definition writes (h : list event) : list word :=
  flat_map (fun e => match e with Write w => [w] | _ => [] end) h.

Lemma in_values v ws : In v (values ws) <-> In (Value v) ws.
Proof. induction ws as [|[] ws]; simpl; intuition congruence. Qed.
Lemma in_parts s ws : In s (parts ws) <-> exists terms, In (Part s terms) ws.
Proof.
  unfold parts; rewrite in_flat_map. split; [intros ([] & ? & H); members; eauto|].
  intros (terms & ?). exists (Part s terms); simpl; auto.
Qed.
Lemma in_reads w h : In w (reads h) <-> In (Read w) h.
Proof. induction h as [|[] h]; simpl; intuition congruence. Qed.
Lemma in_writes w h : In w (writes h) <-> In (Write w) h.
Proof. induction h as [|[] h]; simpl; intuition congruence. Qed.

Lemma values_and_parts ws : length (values ws) + length (parts ws) = length ws.
Proof. induction ws as [|[] ws]; simpl; lia. Qed.
Lemma reads_and_writes h : length (reads h) + length (writes h) = transfers h.
Proof. unfold transfers; induction h as [|[] h]; simpl; lia. Qed.

(** Turns each of these lists, for a history in two pieces, into the two pieces' lists. *)
Ltac distribute := unfold values, parts, reads, writes, computed, finished in *;
  rewrite ?flat_map_app in *.

(** If a history names nothing twice, a name determines its event. *)
Lemma same_event (names : event -> list name) h e e' v : NoDup (flat_map names h) ->
  In e h -> In e' h -> In v (names e) -> In v (names e') -> e = e'.
Proof.
  induction h as [|first h IH]; [easy|]; simpl. intros (_ & Rest & Apart)%NoDup_app_iff.
  intros [->|Later] [->|Later'] Named Named'; auto; exfalso; eapply Apart; eauto;
    apply in_flat_map; eauto.
Qed.

(** * How many members of a list have one of these names *)

Definition count (names l : list name) : nat := length (filter (among names) l).

Lemma count_app names l l' : count names (l ++ l') = count names l + count names l'.
Proof. unfold count. now rewrite filter_app, app_length. Qed.

Lemma count_le names l : count names l <= length l.
Proof. pose proof (split_length (among names) l). unfold count; lia. Qed.

Lemma count_at_most names l all : NoDup l -> (forall v, In v l -> In v names -> In v all) ->
  count names l <= length all.
Proof.
  intros ? H. apply NoDup_incl_length; [now apply NoDup_filter|].
  intros v [? ?%among_true]%filter_In; auto.
Qed.

Lemma count_at_least names l some : NoDup some -> incl some names -> incl some l ->
  length some <= count names l.
Proof.
  intros ? ? ?. apply NoDup_incl_length; [easy|]. intros v ?. rewrite filter_In, among_true; auto.
Qed.

(** * More words never hurt *)

Lemma within_incl hand hand' p : incl hand hand' -> within hand p -> within hand' p.
Proof. unfold within, incl; firstorder. Qed.

Lemma possible_incl hand hand' (gets gets' : product -> Prop) op :
  incl hand hand' -> (forall p, gets p -> gets' p) -> possible hand gets op ->
  possible hand' gets' op.
Proof. destruct op; simpl; unfold incl; firstorder. Qed.

Lemma io_run_incl M inside outside h : io_run M inside outside h ->
  forall inside' outside', incl inside inside' -> incl outside outside' ->
  io_run M inside' outside' h.
Proof.
  induction 1 as [|? ? w kept| |? ? op kept]; intros inside' outside' Inside Outside.
  - constructor.
  - apply io_read with kept; eauto using incl_tran, incl_refl.
  - apply io_write; auto using incl_cons, in_eq, incl_tl.
  - apply io_do with kept; eauto using incl_tran, incl_refl, possible_incl, within_incl.
Qed.

(** * A run can be cut anywhere *)

(** Every word that an operation of h may make is fine, if all that it has at hand are. *)
Definition preserved (fine : word -> Prop) (h : list event) : Prop :=
  forall hand op, In (Do op) h -> (forall w, In w hand -> fine w) ->
    possible hand (within hand) op -> fine (result op).

Lemma cut_run fine M first rest : forall inside outside,
  io_run M inside outside (first ++ rest) -> length inside <= M -> preserved fine first ->
  (forall w, In w inside \/ In w outside -> fine w) ->
  io_run M inside outside first /\ exists inside' outside',
    io_run M inside' outside' rest /\ length inside' <= M /\
    (forall w, In w inside' \/ In w outside' -> fine w) /\
    (forall w, In w outside' -> In w outside \/ In (Write w) first).
Proof.
  induction first as [|e first IH]; intros inside outside Run Fits Ops Fine.
  { split; [constructor|]. exists inside, outside; auto. }
  assert (Later : preserved fine first) by (intros hand op ?; apply Ops; now right).
  inversion Run as [|w kept ? ? Kept ? Next|w ? ? Next|op kept ? Can Kept ? Next]; subst;
    (destruct (IH _ _ Next) as (? & inside' & outside' & ? & ? & ? & Written);
     [simpl; lia|exact Later| |
      split; [econstructor; eassumption|]; exists inside', outside'; repeat split; auto;
      intros x ?%Written; simpl in *; intuition (subst; auto)]).
  - intros x [[<-|?]|?]; auto.
  - intros x [?|[<-|?]]; auto.
  - intros x [[<-|?]|?]; auto. apply (Ops inside); auto using in_eq.
Qed.

(** The word holds none of these terms. That lasts as long as the run leaves their sums alone. *)
Definition free_of (terms : list product) (w : word) : Prop := forall p, In p terms -> ~ holds w p.

Lemma stays_free terms h : leaves_alone terms h -> preserved (free_of terms) h.
Proof.
  intros Alone hand [w|s all| |] Done Fine Can; simpl in *; auto; try easy.
  intros p Term [<- _]%Can. now destruct (Alone p all (Other 0) Term).
Qed.

Lemma given_free terms given : (forall s all, ~ In (Part s all) given) ->
  forall w, In w [] \/ In w given -> free_of terms w.
Proof. intros Values [v|s all] [[]|Given]; [easy|]. now apply Values in Given. Qed.

(** Each of these terms is in its sum when h finishes that. *)
Definition completes (terms : list product) (h : list event) : Prop :=
  forall p, In p terms -> exists all v, In (Do (Finish (into p) all v)) h /\ In p all.

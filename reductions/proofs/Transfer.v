(** The transfer theorem. The I/O machine keeps the TCU's RAM outside. For a CPU step it reads three
    words and writes one. For a call it reads b and keeps it, and then takes a through by rows, one
    result at a time. That needs m + s + 1 words, which is at most 3m, so one simulation serves
    for the weak TCU and for tall calls. *)
From Tandem Require Import Statements Lists Rounding Runs.
Local Open Scope nat_scope.

Section Simulation.
Variables (M : nat) (ram : list word).

(** With [kept] inside, these events are possible. They keep [kept], and put [made] outside. *)
Definition simulates (kept : list word) (events : list event) (made : list word) : Prop :=
  forall outside h, incl ram outside ->
    io_run M kept (made ++ outside) h -> io_run M kept outside (events ++ h).

Lemma one_after_another kept n events made :
  (forall i, i < n -> simulates kept (events i) (made i)) ->
  simulates kept (each i < n, events i) (each i < n, made i).
Proof.
  induction n as [|n IH]; intros Each outside h Ram Run; [easy|].
  rewrite each_S, <- app_assoc. apply IH; auto. apply Each; auto using incl_appr.
  eapply io_run_incl; [exact Run|easy|]. intros w; rewrite each_S, !in_app_iff; tauto.
Qed.

Lemma after_reading ws : forall kept events made, incl ws ram -> length ws + length kept <= M ->
  (forall outside h, incl ram outside ->
     io_run M kept (made ++ outside) h -> io_run M (ws ++ kept) outside (events ++ h)) ->
  simulates kept (map Read ws ++ events) made.
Proof.
  intros kept events made Stored Fits Then outside h Ram Run%Then; [|easy]. clear Then.
  rewrite <- app_assoc. revert kept Fits Run.
  induction ws as [|w ws IH]; [easy|]; simpl; intros. apply incl_cons_inv in Stored as [? ?].
  apply io_read with kept; auto using incl_refl; [lia|]. apply IH; [easy|simpl; lia|].
  eapply io_run_incl; [exact Run| |easy]. intros x; simpl; rewrite !in_app_iff; simpl; tauto.
Qed.

Lemma holding ws kept events made : incl ws ram -> length ws + length kept <= M ->
  simulates (ws ++ kept) events made -> simulates kept (map Read ws ++ events) made.
Proof.
  intros ? ? Then. apply after_reading; auto. intros outside h ? Run. apply Then; [easy|].
  eapply io_run_incl; [exact Run|now apply incl_appr|easy].
Qed.

(** A result takes the place of the words that were read for it alone. *)
Lemma one_result ws kept op : incl ws ram -> length ws + length kept <= M -> length kept < M ->
  possible (ws ++ kept) (within (ws ++ kept)) op ->
  simulates kept (map Read ws ++ [Do op; Write (result op)]) [result op].
Proof.
  intros. apply after_reading; auto. intros outside h _ Run; simpl.
  apply io_do with kept; auto using incl_appr, incl_refl. apply io_write; [now left|].
  eapply io_run_incl; [exact Run|now apply incl_tl|easy].
Qed.

Lemma multiplied_within hand x y p : In x hand -> In y hand -> multiplied x y p -> within hand p.
Proof.
  destruct x, y; simpl; intros X Y Gets; [|right; eauto..|easy].
  left. now destruct Gets as [[<- <-]|[<- <-]].
Qed.

Lemma one_instruction u x : 1 <= side u -> side u * side u + side u + 1 <= M ->
  legal u ram x -> simulates [] (history u [x]) (results u x).
Proof.
  intros Side Memory Legal. unfold history; cbn [flat_map]; rewrite app_nil_r.
  destruct x as [ws op|rows a b c op]; cbn [legal results] in *.
  { destruct Legal as (? & ? & ?). apply one_result; rewrite ?app_nil_r; simpl; auto; nia. }
  destruct Legal as (Rows & _ & Legal). set (s := side u) in *.
  assert (Stored : forall i j k, i < rows -> j < s -> k < s -> In (a i k) ram /\ In (b k j) ram).
  { intros i j k I J K. destruct (Legal i j I J) as (_ & Hand & _).
    split; apply Hand, in_or_app; left; apply in_each; exists k; simpl; auto. }
  assert (Tile : length (each k < s, each j < s, [b k j]) = s * (s * 1))
    by now repeat (apply each_length_const; intros).
  apply holding; [intros w ?; members; now apply (Stored 0)|simpl; lia|].
  apply one_after_another; intros i I.
  assert (Row : length (each k < s, [a i k]) = s * 1) by now apply each_length_const.
  apply holding; [intros w ?; members; now apply (Stored i 0)|rewrite app_nil_r; lia|].
  apply one_after_another; intros j J. destruct (Legal i j I J) as (Own & Hand & Can).
  apply incl_app_inv in Hand as [_ ?]. rewrite app_nil_r.
  apply one_result; rewrite ?app_length; [easy|destruct (accumulates u); lia|lia|].
  set (inside := c i j ++ _).
  assert (Both : forall k, k < s -> In (a i k) inside /\ In (b k j) inside).
  { intros k K. unfold inside; rewrite !in_app_iff. split; right; [left|right]; now member. }
  revert Can; apply possible_incl.
  - intros w ?; members; try now apply Both. now apply in_or_app; left.
  - intros p [(k & [? ?]%Both & Gets)|(w & ? & ?)]; [now apply (multiplied_within inside) in Gets|].
    right; exists w; split; [now apply in_or_app; left|easy].
Qed.
End Simulation.

(** * The transfers of the simulation *)

Lemma transfers_of_reads ws : transfers (map Read ws) = length ws.
Proof. unfold transfers; induction ws; simpl; auto. Qed.

Lemma transfers_of_each n events most : (forall i, i < n -> transfers (events i) <= most) ->
  transfers (each i < n, events i) <= n * most.
Proof.
  induction n; intros Each; [easy|]. rewrite each_S, transfers_app.
  specialize (IHn ltac:(auto)). specialize (Each n). lia.
Qed.

(** A call of r rows reads m words of b, and rs words of a and perhaps of c. It writes rs. *)
Lemma cost_of_instruction u ram x : legal u ram x ->
  (transfers (history u [x]) <= ios_per_unit_step u * unit_time u [x] + 4 * cpu_time [x])%Z.
Proof.
  unfold history, unit_time, cpu_time, ios_per_unit_step; cbn [flat_map map list_sum fold_right].
  rewrite app_nil_r. destruct x as [ws op|rows a b c op]; rewrite transfers_app, transfers_of_reads.
  { intros [? _]. change (transfers _) with 1. lia. }
  intros (_ & _ & Legal). set (s := side u) in *.
  set (own := if accumulates u then 1 else 0) in Legal.
  rewrite (each_length_const s _ (s * 1)) by now intros; apply each_length_const.
  set (by_rows := transfers _). assert (by_rows <= rows * (s * 1 + s * (own + 1))).
  { apply transfers_of_each; intros i I. rewrite transfers_app, transfers_of_reads.
    rewrite (each_length_const s _ 1) by easy. apply Nat.add_le_mono_l, transfers_of_each.
    intros j J. rewrite transfers_app, transfers_of_reads.
    apply Nat.add_le_mono_r, (Legal i j I J). }
  assert (s * s <= max rows s * s /\ rows * s <= max rows s * s) by nia.
  subst own; destruct (accumulates u); lia.
Qed.

Theorem simulation_proved u M given program : 1 <= side u -> side u * side u + side u + 1 <= M ->
  tcu_run u given program ->
  io_run M [] given (history u program) /\
  (transfers (history u program) <=
     ios_per_unit_step u * unit_time u program + 4 * cpu_time program)%Z.
Proof.
  intros Side Memory; revert given; induction program as [|x program IH]; intros ram.
  { split; [constructor|cbn; lia]. }
  intros [Legal [Run Cost]%IH]. change (x :: program) with ([x] ++ program). rewrite history_app.
  split; [now apply (one_instruction M ram u x)|]. apply cost_of_instruction in Legal.
  unfold unit_time, cpu_time in *. rewrite transfers_app, !map_app, !list_sum_app. lia.
Qed.

Lemma transfer_at M K u bound : 1 <= side u -> side u * side u + side u + 1 <= M ->
  needs_ios K M bound -> needs_time K u (transferred bound).
Proof.
  intros Side Memory Bound given program [Run Cost]%(simulation_proved u M) Class; auto.
  apply over_le; [easy|]. specialize (Bound _ _ Run Class).
  unfold time, ios_per_unit_step in *. destruct (accumulates u); lia.
Qed.

Theorem all_transfer : transfer.
Proof.
  split; [exact simulation_proved| |]; intros K u bound Side.
  - intros _. apply transfer_at; [easy|unfold weak_memory; nia].
  - apply transfer_at; [easy|unfold tall_memory; lia].
Qed.

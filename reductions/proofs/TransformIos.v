(** The I/Os that b transforms of n points need.

    The places of Paths.v are the external words, and internal memory as a whole. Computing moves
    no path to another place. The paths of a word that has just been written were all inside, so
    there is nothing to guess. After a read, guess with the odds M + 1 that a path inside has just
    been read, and with the odds 1 + 1/M that it was there before. At most Mn paths are inside. So
    a read that brings in k paths multiplies the product of the odds by at most Mᵏ·Eⁿ, where E is
    (1 + 1/M)ᴹ. Since k ≤ n and E ≤ M, the square of this is at most (EM)^(n + k).

    The read pays for n in that exponent. The other k are owed until the paths leave internal
    memory, and a write pays for the at most n paths that it takes out. At the end no path is
    inside, so the square of n^(bn²) is at most (EM)ⁿ for each transfer. *)
From Tandem Require Import Statements Lists Means Paths.
Local Open Scope Q_scope.

(** * The price of a read *)

(** E, which is below Euler's number. *)
Definition near_euler (M : nat) : Q := (1 + / M) ^ M.

Lemma near_euler_below e (M : nat) : (1 <= M)%nat -> above_euler e -> near_euler M <= e.
Proof. intros HM Above. destruct M as [|k]; [easy|]. apply (Above (Pos.of_succ_nat k)). Qed.

Lemma inverse_nonneg (M : nat) : 0 <= / M.
Proof. apply Qinv_le_0_compat, as_rational_nonneg. Qed.

Lemma near_euler_above_1 M : 1 <= near_euler M.
Proof. pose proof (inverse_nonneg M). apply Qpower_1_le; [lra|lia]. Qed.

(** A read brings in k paths, and then K are inside. *)
Lemma read_price (M n k K : nat) : (3 <= M)%nat -> (k <= n)%nat -> (K <= M * n)%nat ->
  ((1 + / M) ^ K * M ^ k) ^ 2 <= (near_euler M * M) ^ (n + k).
Proof.
  intros HM Hk HK. pose proof (inverse_nonneg M) as Inverse.
  pose proof (near_euler_above_1 M) as HE.
  assert (Small : near_euler M <= M).
  { apply (Qle_trans _ 3); [apply near_euler_below, three_above_euler; lia|].
    now apply (as_rational_le 3). }
  assert (Inside : (1 + / M) ^ K <= near_euler M ^ n).
  { unfold near_euler. rewrite <- Qpower_mult. apply Qpower_le_compat_l; [lia|lra]. }
  set (E := near_euler M) in *. apply Qle_trans with ((E ^ n * M ^ k) ^ 2).
  { apply power_le; [easy|apply Qmult_le_0_compat|apply Qmult_le_compat_r; [easy|]];
      apply Qpower_0_le; lra. }
  (* Both sides have (EM)^(2k). What is left is E² against EM, to the power n − k. *)
  replace (Z.of_nat n) with (k + (n - k))%Z by lia.
  apply Qle_trans with (((E * M) ^ k) ^ 2 * (E * E) ^ (n - k)).
  { rewrite power_add, !(Qmult_power _ _ k), (Qmult_power E E) by lia. simpl. lra. }
  apply Qle_trans with (((E * M) ^ k) ^ 2 * (E * M) ^ (n - k)).
  - apply times_le; [apply Qsqr_nonneg|apply Qpower_0_le; nra|lra|apply power_le; [lia|nra..]].
  - rewrite !power_add by lia. simpl. lra.
Qed.

(** * Places *)

Inductive place := Inside | Outside (w : word).

Definition place_eq (x y : place) : {x = y} + {x <> y}.
Proof. decide equality. apply word_eq. Defined.

Definition has (inside outside : list word) (x : place) (p : product) : Prop :=
  match x with
  | Inside => exists w, In w inside /\ holds w p
  | Outside w => In w outside /\ holds w p
  end.

Section Run.
Variables b n M : nat.
Hypothesis Three : (3 <= M)%nat.

Let base : Q := near_euler M * M.

Lemma base_above_1 : 1 <= base.
Proof.
  pose proof (near_euler_above_1 M). pose proof (as_rational_le 3 M Three : 3 <= M).
  unfold base. nra.
Qed.

(** How many paths are in a place. *)
Definition load (site : product -> place) (x : place) : nat := count b n (is_at place_eq site x).

Lemma load_inside inside outside site : Forall (ordinary n) inside ->
  placed b n (has inside outside) site -> (load site Inside <= length inside * n)%nat.
Proof.
  intros Ordinary Placed. apply capacity; [easy|]. intros p Has%Placed.
  destruct (is_at_spec place_eq site Inside p) as [Here|]; [|easy]. now rewrite Here in Has.
Qed.

Lemma load_outside inside outside site w : ordinary n w ->
  placed b n (has inside outside) site -> (load site (Outside w) <= n)%nat.
Proof.
  intros Ordinary Placed. rewrite <- (Nat.mul_1_l n). apply (capacity b n _ [w]); [auto|].
  intros p Has%Placed. destruct (is_at_spec place_eq site (Outside w) p) as [Here|]; [|easy].
  rewrite Here in Has. exists w. split; [now left|apply Has].
Qed.

(** Some paths go from y to x, and all others stay. Then x gains as many as y loses. *)
Lemma moved x y before after : x <> y -> arrive b n place_eq x [x; y] before after ->
  exists k, k = count b n (fun p => is_at place_eq after x p && is_at place_eq before y p) /\
    (load after x = load before x + k /\ load before y = load after y + k)%nat.
Proof.
  intros Different Arrive. eexists. split; [reflexivity|]. unfold load, count, arrive in *.
  induction (paths b n) as [|p l IH]; [easy|]. simpl.
  destruct IH as [Gain Loss]; [intros; apply Arrive; now right|].
  specialize (Arrive p (or_introl eq_refl)).
  destruct (is_at_spec place_eq after x p), (is_at_spec place_eq after y p),
    (is_at_spec place_eq before x p), (is_at_spec place_eq before y p);
    simpl in *; try lia; exfalso; clear Gain Loss; intuition congruence.
Qed.

(** * The invariant *)

(** However the paths are placed after so many I/Os, they have odds whose product is small. Each
    path that is inside still owes a factor. *)
Definition guessable (inside outside : list word) (ios : nat) : Prop :=
  forall site, placed b n (has inside outside) site ->
    exists odds, kraft b n place_eq site odds /\
      product_of odds (paths b n) ^ 2 <= base ^ (n * ios + load site Inside).

Lemma guessable_at_start given h : transforms b n given h -> guessable [] given 0.
Proof.
  intros Class site Placed. exists (fun _ => 1). split.
  - apply (kraft_at_start b n place_eq given h site
             (fun x => match x with Outside w => w | Inside => Value (Other 0) end) Class).
    intros p Has%Placed. destruct (site p); [now destruct Has|easy].
  - rewrite product_of_const, !Qpower_1. apply Qpower_1_le; [apply base_above_1|lia].
Qed.

(** An operation takes its paths from words inside, so the same placement serves before it. *)
Lemma guessable_do inside outside ios op kept : guessable inside outside ios ->
  Forall (ordinary n) inside -> possible inside (within inside) op -> incl kept inside ->
  guessable (result op :: kept) outside ios.
Proof.
  intros Guessable Ordinary Possible Kept site Placed. apply Guessable.
  intros p Path. specialize (Placed p Path). destruct (site p); [|easy].
  destruct Placed as (w & [<-|Old] & Holds); simpl; eauto using cpu_source.
Qed.

(** A write changes no odds, and pays what its paths owe. *)
Lemma guessable_write inside outside ios w : guessable inside outside ios ->
  ordinary n w -> In w inside -> guessable inside (w :: outside) (S ios).
Proof.
  intros Guessable Ordinary Written after Placed.
  destruct (trace_back b n place_eq (has inside outside) _ (Outside w) [Inside] after Placed)
    as (before & Was & Arrive).
  { intros p _ [_ Holds]. exists Inside. simpl. eauto. }
  { intros [|v] p Other Has; [easy|]. destruct Has as [[Same|Old] Holds]; [congruence|easy]. }
  destruct (Guessable before Was) as (odds & Kraft & Product). eexists. split.
  - now apply (kraft_step b n place_eq (Outside w) [Inside] before after odds (fun _ => 1)).
  - rewrite product_of_mul, product_of_if, Qpower_1, Qmult_1_r.
    apply (Qle_trans _ _ _ Product), Qpower_le_compat_l, base_above_1.
    pose proof (load_outside _ _ after w Ordinary Placed) as Few.
    destruct (moved (Outside w) Inside before after) as (k & _ & Gain & Loss); [easy| |lia].
    intros p Comes%Arrive. destruct is_at; [now right|easy].
Qed.

(** A read has two sources, whose chances are M/(M + 1) and 1/(M + 1). *)
Lemma guessable_read inside outside ios w kept : guessable inside outside ios ->
  Forall (ordinary n) (w :: kept) -> In w outside -> incl kept inside -> (length kept < M)%nat ->
  guessable (w :: kept) outside (S ios).
Proof.
  intros Guessable Ordinary Stored Kept Room after Placed.
  destruct (trace_back b n place_eq (has inside outside) _ Inside [Inside; Outside w] after Placed)
    as (before & Was & Arrive).
  { intros p _ (v & [<-|Old] & Holds); [exists (Outside w)|exists Inside]; simpl; eauto 6. }
  { now intros []. }
  destruct (Guessable before Was) as (odds & Kraft & Product).
  pose proof (inverse_nonneg M) as Inverse. pose proof (as_rational_le 3 M Three : 3 <= M) as HM.
  pose (guess y := (1 + / M) * if place_eq y (Outside w) then inject_Z M else 1).
  eexists. split.
  - apply (kraft_step b n place_eq _ _ before after odds guess Kraft Arrive); unfold guess.
    + intros y. destruct place_eq; nra.
    + cbn [sum_of]. do 2 destruct place_eq; try easy. apply Qle_lteq. right. field. lra.
  - destruct (moved Inside (Outside w) before after) as (k & Read & Gain & Loss); [easy..|].
    assert (Guesses :
      product_of (fun p => if is_at place_eq after Inside p then guess (before p) else 1)
                 (paths b n) == (1 + / M) ^ load after Inside * M ^ k).
    { rewrite Read. unfold load, count. rewrite <- !product_of_if, <- product_of_mul.
      apply product_of_ext. intros p _. unfold guess, is_at. now do 2 destruct place_eq. }
    rewrite product_of_mul, Guesses, Qmult_power.
    replace (n * S ios + load after Inside)%Z with (n * ios + load before Inside + (n + k))%Z
      by lia.
    rewrite power_add by lia. apply times_le; [apply Qsqr_nonneg..|easy|].
    pose proof (load_outside _ _ before w (Forall_inv Ordinary) Was) as Few.
    pose proof (load_inside _ _ after Ordinary Placed) as Full. cbn [length] in Full.
    apply read_price; [easy|lia|]. rewrite Full. now apply Nat.mul_le_mono_r.
Qed.

(** The invariant holds at the end, when all words that were written are outside. *)
Lemma guessable_run memory inside outside h : io_run memory inside outside h -> (memory <= M)%nat ->
  forall ios, guessable inside outside ios ->
  Forall (ordinary n) inside -> Forall (ordinary n) outside ->
  (forall op, In (Do op) h -> proper n op) ->
  exists inside' outside', guessable inside' outside' (ios + transfers h) /\
    forall w, In w outside \/ In (Write w) h -> In w outside'.
Proof.
  intros Run Fits.
  induction Run as [inside outside|inside outside w kept h Stored Kept Room _ IH
                   |inside outside w h Written _ IH|inside outside op kept h Possible Kept _ _ IH];
    intros ios Guessable Inner Outer Proper.
  - exists inside, outside. rewrite Nat.add_0_r. split; [easy|now intros w []].
  - assert (Ordinary : Forall (ordinary n) (w :: kept)).
    { constructor; [now apply (Forall_forall _ outside)|now apply (incl_Forall Kept)]. }
    destruct (IH (S ios)) as (inside' & outside' & Final & Words); auto with datatypes.
    { apply (guessable_read inside); auto. lia. }
    exists inside', outside'. rewrite Nat.add_succ_comm in Final. split; [easy|].
    intros v [|[|]]; [auto|easy|auto].
  - assert (Ordinary : ordinary n w) by now apply (Forall_forall _ inside).
    destruct (IH (S ios)) as (inside' & outside' & Final & Words);
      auto using guessable_write with datatypes.
    exists inside', outside'. rewrite Nat.add_succ_comm in Final. split; [easy|].
    intros v [|[[= ->]|]]; auto with datatypes.
  - destruct (IH ios) as (inside' & outside' & Final & Words); auto with datatypes.
    { now apply (guessable_do inside). }
    { constructor; [eauto using result_ordinary with datatypes|now apply (incl_Forall Kept)]. }
    exists inside', outside'. split; [easy|]. intros v [|[|]]; [auto|easy|auto].
Qed.

(** At the end, put each path in the written word of its output. Then nothing is owed. *)
Lemma transfers_needed memory given h : (memory <= M)%nat -> io_run memory [] given h ->
  transforms b n given h -> n ^ (2 * b * n) <= base ^ transfers h.
Proof.
  intros Fits Run Class. pose proof base_above_1 as Base. destruct (Nat.eq_dec n 0) as [->|].
  { rewrite Z.mul_0_r. apply Qpower_1_le; [easy|lia]. }
  destruct (guessable_run memory [] given h Run Fits 0) as (inside & outside & Guessable & Words);
    eauto using guessable_at_start, given_ordinary, operations_proper.
  destruct (kraft_at_end b n place_eq Inside (has [] outside)) as (site & Placed & Long).
  { intros t o Ht Ho. destruct Class as (_ & _ & _ & Outputs).
    destruct (Outputs t o Ht Ho) as (w & Written & Holds). exists (Outside w). split; auto. }
  destruct (Guessable site) as (odds & Kraft%Long & Short).
  { intros p Has%Placed. destruct (site p); [now destruct Has|easy]. }
  pose proof (load_inside [] outside site (Forall_nil _) Placed) as Empty.
  apply Nat.le_0_r in Empty. rewrite Empty, Z.add_0_r, Z.mul_comm, Qpower_mult in Short.
  apply (root_le _ _ n); [lia|apply Qpower_0_le; lra|]. eapply Qle_trans; [|exact Short].
  rewrite <- Qpower_mult. replace (2 * b * n * n)%Z with (b * n * n * 2)%Z by lia.
  rewrite (Qpower_mult _ _ 2), (Qpower_mult _ _ n).
  apply power_le; [easy|auto using Qpower_0_le, as_rational_nonneg|easy].
Qed.
End Run.

(** A memory of fewer than three words counts as one of three, and E is at most e. *)
Theorem transforms_need_ios : forall M, (1 <= M)%nat -> forall e b n given h, above_euler e ->
  io_run M [] given h -> transforms b n given h -> transform_ios_suffice e b n M (transfers h).
Proof.
  intros M _ e b n given h Above Run Class. unfold transform_ios_suffice.
  replace (Z.max M 3) with (Z.of_nat (max M 3)) by lia.
  eapply Qle_trans; [apply (transfers_needed b n (max M 3) ltac:(lia) M given h); auto; lia|].
  pose proof (near_euler_above_1 (max M 3)). pose proof (as_rational_nonneg (max M 3)).
  apply power_le; [lia|nra|]. apply Qmult_le_compat_r; [|easy]. apply near_euler_below; [lia|easy].
Qed.

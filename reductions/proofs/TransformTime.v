(** The time that b transforms of n points need on a TCU.

    The places of Paths.v are the words of the RAM. A new word takes each of its paths from one of
    d older words, where d is 3 for a CPU step, and s or s + 1 for a result of the unit. Guess that
    word with the odds d. The new word lies on at most n paths, so the product of all odds grows by
    a factor of at most dⁿ. It must reach n^(bn²). Hence n^(bn) is at most the product of d over
    all results, and it remains to see which instruction gains most in a step of time. *)
From Tandem Require Import Statements Lists Means Paths.
Local Open Scope nat_scope.

(** A result of the unit is made of at most so many words that lie on paths. *)
Definition fan_in (u : tcu) : nat := if accumulates u then side u + 1 else side u.

(** How many results the calls of a program have. *)
Definition unit_results (u : tcu) (program : list instruction) : nat :=
  list_sum (map (fun x => match x with Step _ _ => 0 | Call rows _ _ _ _ => rows * side u end)
                program).

Section Run.
Variables (u : tcu) (b n : nat).
Hypothesis Side : 1 <= side u.

(** * Where a result takes its paths from *)

(** The word w takes each of its paths from one of at most d words of the RAM. *)
Definition made_of (d : nat) (ram : list word) (w : word) : Prop :=
  ordinary n w /\ exists sources, length sources <= d /\ incl sources ram /\
    forall p, In p (paths b n) -> holds w p -> exists y, In y sources /\ holds y p.

Lemma step_made_of ram reads op : Forall (ordinary n) ram -> legal u ram (Step reads op) ->
  proper n op -> made_of 3 ram (result op).
Proof.
  intros Ordinary (Few & Stored & Possible) Proper. apply (incl_Forall Stored) in Ordinary.
  split; [eauto using result_ordinary|]. exists reads. eauto using cpu_source.
Qed.

(** A multiplication passes on the paths of only one of its factors. *)
Definition scaled (x y : word) : word := match x with Value _ => y | Part _ _ => x end.

Lemma scaled_holds x y p : ordinary n x -> ordinary n y -> In p (paths b n) ->
  multiplied x y p -> holds (scaled x y) p.
Proof.
  intros Hx Hy Path%no_factor. destruct x, y; try easy. now intros [[-> _]|[_ ->]].
Qed.

(** A result of the unit has one source for each multiplication, and the word that it adds. *)
Lemma call_made_of ram rows x y c op i j :
  Forall (ordinary n) ram -> legal u ram (Call rows x y c op) -> i < rows -> j < side u ->
  proper n (op i j) -> made_of (fan_in u) ram (result (op i j)).
Proof.
  intros Ordinary (_ & _ & Legal) Hi Hj Proper.
  destruct (Legal i j Hi Hj) as (Few & Stored & Possible). apply (incl_Forall Stored) in Ordinary.
  split; [eauto using result_ordinary|]. rewrite Forall_forall in Ordinary.
  assert (Factors : forall k, k < side u -> incl [x i k; y k j]
                      ((each k < side u, [x i k; y k j]) ++ c i j)).
  { intros k Hk w Hw. apply in_or_app. left. apply in_each. eauto. }
  destruct (op i j) as [w|s terms| |]; simpl.
  - exists [w]. split; [unfold fan_in; destruct accumulates; simpl; lia|].
    split; [intros ? [<-|[]]|]; eauto with datatypes.
  - exists ((each k < side u, [scaled (x i k) (y k j)]) ++ c i j). repeat split.
    + rewrite app_length, (each_length_const _ _ 1) by easy.
      unfold fan_in. destruct accumulates; lia.
    + intros w [(k & Hk & [<-|[]])%in_each|Added]%in_app_or; apply Stored; [|auto with datatypes].
      apply (Factors k Hk). destruct (x i k); simpl; auto.
    + intros p Path [_ [(k & Hk & Multiplied)|(w & Added & Holds)]]%Possible.
      * exists (scaled (x i k) (y k j)). split; [apply in_or_app; left; now member|].
        apply scaled_holds; auto; apply Ordinary, (Factors k Hk); simpl; auto.
      * eauto with datatypes.
  - exists []. repeat split; [apply Nat.le_0_l|easy..].
  - exists []. repeat split; [apply Nat.le_0_l|easy..].
Qed.

(** * The invariant *)

Definition stored (ram : list word) (w : word) (p : product) : Prop := In w ram /\ holds w p.

Local Open Scope Q_scope.

(** However the paths are placed in the RAM, they have odds whose product is at most Kⁿ. *)
Definition guessable (ram : list word) (K : Q) : Prop :=
  Forall (ordinary n) ram /\
  forall site, placed b n (stored ram) site ->
    exists odds, kraft b n word_eq site odds /\ product_of odds (paths b n) <= K ^ n.

Lemma guessable_eq ram K K' : guessable ram K -> K == K' -> guessable ram K'.
Proof. unfold guessable. intros Guessable Same. now setoid_rewrite <- Same. Qed.

Lemma guessable_at_start given h : transforms b n given h -> guessable given 1.
Proof.
  intros Class. split; [eauto using given_ordinary|]. intros site Placed.
  exists (fun _ => 1). split; [now apply (kraft_at_start b n word_eq given h site (fun w => w))|].
  now rewrite product_of_const, !Qpower_1.
Qed.

(** A word that is made of d others multiplies K by d. *)
Lemma guessable_word (d : nat) ram K w : (1 <= d)%nat ->
  guessable ram K -> made_of d ram w -> guessable (w :: ram) (K * d).
Proof.
  intros Hd%as_rational_le [Ordinary Guessable]
    (New & sources & Few%as_rational_le & Stored & Source).
  change (1 <= d) in Hd. split; [now constructor|]. intros after Placed.
  destruct (trace_back b n word_eq (stored ram) _ w sources after Placed)
    as (before & Was & Arrive).
  { intros p Path [_ Holds]. destruct (Source p Path Holds) as (y & ? & ?). unfold stored. eauto. }
  { intros y p Other [[Same|Old] Holds]; [congruence|easy]. }
  destruct (Guessable before Was) as (odds & Kraft & Product). eexists. split.
  - apply (kraft_step b n word_eq w sources before after odds (fun _ => d));
      [easy|easy|intros; lra|].
    rewrite sum_of_const. apply Qle_shift_div_r; lra.
  - assert (Load : (count b n (is_at word_eq after w) <= 1 * n)%nat).
    { apply (capacity b n _ [w]); [auto|]. intros p Path.
      destruct (is_at_spec word_eq after w p) as [<-|]; [|easy].
      exists (after p). split; [now left|now apply Placed]. }
    rewrite product_of_mul, product_of_if, Qmult_power.
    apply times_le; [eauto using kraft_nonneg|apply Qpower_0_le; lra|easy|].
    apply Qpower_le_compat_l; [unfold count in Load; lia|easy].
Qed.

Lemma guessable_words (d : nat) ram K words : (1 <= d)%nat -> guessable ram K ->
  (forall w, In w words -> made_of d ram w) -> guessable (words ++ ram) (K * d ^ length words).
Proof.
  intros Hd Guessable. induction words as [|w words IH]; intros Made.
  - apply (guessable_eq _ K); [easy|simpl; ring].
  - apply (guessable_eq _ (K * d ^ length words * d)); [|cbn [length]; rewrite power_S; ring].
    apply guessable_word; auto with datatypes.
    destruct (Made w) as (New & sources & ? & ? & ?); [now left|].
    split; [easy|]. exists sources. repeat split; [easy|now apply incl_appr|easy].
Qed.

(** * Programs *)

(** The product of d over all results of a program. *)
Definition gain (program : list instruction) : Q :=
  3 ^ cpu_time program * fan_in u ^ unit_results u program.

Lemma gain_cons x program : gain (x :: program) == gain [x] * gain program.
Proof.
  unfold gain, cpu_time, unit_results. cbn [map list_sum fold_right].
  rewrite !Nat.add_0_r, !Nat2Z.inj_add, !power_add by lia. unfold list_sum. ring.
Qed.

Lemma guessable_instruction ram K x : guessable ram K -> legal u ram x ->
  (forall op, In (Do op) (history u [x]) -> proper n op) ->
  guessable (results u x ++ ram) (K * gain [x]).
Proof.
  intros Guessable Legal Proper. pose proof (proj1 Guessable) as Ordinary.
  unfold history in Proper. cbn [flat_map] in Proper. rewrite app_nil_r in Proper.
  destruct x as [reads op|rows x y c op].
  - apply (guessable_eq _ (K * 3%nat)); [|easy]. apply guessable_word; [lia|easy|].
    apply (step_made_of ram reads); auto with datatypes.
  - eapply guessable_eq; [apply (guessable_words (fan_in u)); [|exact Guessable|]|].
    + unfold fan_in. destruct accumulates; lia.
    + intros w (i & Hi & (j & Hj & [<-|[]])%in_each)%in_each.
      apply (call_made_of ram rows x y c); auto. apply Proper.
      apply in_or_app, or_intror, in_each. exists i. split; [easy|].
      apply in_or_app, or_intror, in_each. exists j. auto with datatypes.
    + unfold gain, unit_results. simpl.
      rewrite Nat.add_0_r, (each_length_const _ _ (side u)); [ring|].
      intros. rewrite (each_length_const _ _ 1); [lia|easy].
Qed.

Lemma written_results x w : In (Write w) (history u [x]) -> In w (results u x).
Proof.
  destruct x; simpl; intros Written; members;
    try (apply in_map_iff in Written as (? & ? & _)); try easy; injection Written as <-; now member.
Qed.

(** The invariant holds at the end, when the RAM has all words that were written. *)
Lemma guessable_program program : forall ram K, guessable ram K -> tcu_run u ram program ->
  (forall op, In (Do op) (history u program) -> proper n op) ->
  exists final, guessable final (K * gain program) /\
    forall w, In w ram \/ In (Write w) (history u program) -> In w final.
Proof.
  induction program as [|x rest IH]; intros ram K Guessable Run Proper.
  - exists ram. split; [|now intros w []].
    apply (guessable_eq _ K); [easy|]. unfold gain; simpl; ring.
  - destruct Run as [Legal Run].
    assert (Split : history u (x :: rest) = history u [x] ++ history u rest)
      by apply (history_app u [x]).
    rewrite Split in *.
    destruct (IH (results u x ++ ram) (K * gain [x])) as (final & Final & Kept);
      [apply guessable_instruction|..]; auto using in_or_app.
    exists final. split.
    + apply (guessable_eq _ _ _ Final). rewrite (gain_cons x rest). ring.
    + intros w [Old|[Now%written_results|Later]%in_app_or]; auto using in_or_app.
Qed.

(** The odds are at least n^(bn²) by Paths.v, and at most the nth power of the gain. *)
Lemma gain_needed given program : tcu_run u given program ->
  transforms b n given (history u program) ->
  (n ^ (b * n) <= 3 ^ cpu_time program * fan_in u ^ unit_results u program)%Z.
Proof.
  intros Run Class.
  assert (Positive : (0 < 3 ^ cpu_time program * fan_in u ^ unit_results u program)%Z).
  { apply Z.mul_pos_pos; apply Z.pow_pos_nonneg; unfold fan_in; destruct (accumulates u); lia. }
  destruct (Nat.eq_dec n 0) as [->|]; [rewrite Z.mul_0_r, Z.pow_0_r; lia|].
  destruct (guessable_program program given 1) as (final & [_ Guessable] & Kept);
    eauto using guessable_at_start, operations_proper.
  destruct (kraft_at_end b n word_eq (Value (Other 0)) (stored final)) as (site & Placed & Long).
  { intros t o Ht Ho. destruct Class as (_ & _ & _ & Outputs).
    destruct (Outputs t o Ht Ho) as (w & Written & Holds). exists w. split; auto. }
  destruct (Guessable site Placed) as (odds & Kraft%Long & Short). rewrite Qmult_1_l in Short.
  apply Z.lt_le_incl in Positive.
  rewrite Zle_Qle, inject_Z_mult, !Zpower_Qpower in * by lia.
  apply (root_le _ _ n); [lia|easy|]. exact (Qle_trans _ _ _ Kraft Short).
Qed.
End Run.

(** * From results to time *)
Local Open Scope Z_scope.

(** A result of the unit takes at least one step, or (m + ℓ)/m steps on the weak TCU. *)
Lemma results_take_time u program : forall ram, tcu_run u ram program ->
  let m := side u * side u in
  unit_results u program * (if is_weak u then m + latency u else m) <= m * unit_time u program.
Proof.
  unfold unit_results, unit_time. induction program as [|x rest IH]; intros ram Run; [simpl; lia|].
  destruct Run as [Legal Rest%IH]. cbn [map list_sum fold_right] in *. unfold list_sum in Rest.
  rewrite !Nat2Z.inj_add, Z.mul_add_distr_r, Z.mul_add_distr_l. apply Z.add_le_mono; [|easy].
  clear IH Rest. destruct x as [|rows x y c op]; [lia|]. destruct Legal as (_ & Short & _).
  destruct (is_weak u).
  - specialize (Short eq_refl). rewrite Nat.max_r by easy.
    rewrite Nat2Z.inj_add, !Nat2Z.inj_mul. apply Z.mul_le_mono_nonneg_r; nia.
  - rewrite Z.mul_comm. apply Z.mul_le_mono_nonneg_l; nia.
Qed.

(** Either the CPU gains most in a step, or the unit does. *)
Lemma faster_of_two N d m call cpu results unit :
  0 <= N -> 1 <= d -> 0 <= m -> 0 < call -> 0 <= cpu -> 0 <= results -> 0 <= unit ->
  results * call <= m * unit -> N <= 3 ^ cpu * d ^ results ->
  N <= 3 ^ (unit + cpu) \/ N ^ call <= d ^ (m * (unit + cpu)).
Proof.
  intros HN Hd Hm Hcall Hcpu Hresults Hunit Time Gain.
  assert (Both : N ^ call <= (3 ^ call) ^ cpu * (d ^ m) ^ unit).
  { transitivity ((3 ^ cpu * d ^ results) ^ call); [now apply Z.pow_le_mono_l|].
    rewrite Z.pow_mul_l, <- !Z.pow_mul_r, (Z.mul_comm cpu) by lia.
    apply Z.mul_le_mono_nonneg_l; [apply Z.pow_nonneg|apply Z.pow_le_mono_r]; lia. }
  assert (Faster : forall x, 3 ^ call <= x -> d ^ m <= x -> N ^ call <= x ^ (unit + cpu)).
  { intros x Cpu Unit. rewrite Both, Z.add_comm, Z.pow_add_r by easy.
    apply Z.mul_le_mono_nonneg; try apply Z.pow_le_mono_l; auto using Z.pow_nonneg with zarith. }
  destruct (Z.le_ge_cases (d ^ m) (3 ^ call)); [left|right].
  - apply (Z.pow_le_mono_l_iff _ _ call); [easy|now apply Z.pow_nonneg|easy|].
    rewrite <- Z.pow_mul_r, Z.mul_comm, Z.pow_mul_r by lia. now apply Faster.
  - rewrite Z.pow_mul_r by lia. now apply Faster.
Qed.

Theorem transforms_need_time : forall u, (1 <= side u)%nat -> forall b n given program,
  tcu_run u given program -> transforms b n given (history u program) ->
  transform_time_suffices u b n (time u program).
Proof.
  intros u Side b n given program Run Class.
  pose proof (gain_needed u b n Side given program Run Class) as Gain.
  pose proof (results_take_time u program given Run) as Time.
  unfold transform_time_suffices, time. cbv zeta in *.
  replace (if accumulates u then _ else _) with (Z.of_nat (fan_in u))
    by (unfold fan_in; destruct accumulates; lia).
  rewrite Nat2Z.inj_add, (Z.pow_mul_r n (b * n)) by (destruct (is_weak u); lia).
  apply faster_of_two with (results := unit_results u program); try easy; try apply Nat2Z.is_nonneg.
  - apply Z.pow_nonneg, Nat2Z.is_nonneg.
  - unfold fan_in. destruct accumulates; lia.
  - lia.
  - clear - Side. destruct is_weak; nia.
Qed.

(** The account of a program: its time pays for the terms that it forms.

    The argument goes backwards, so a term may be formed many times. Take some parts that the
    program has made, which we call needed, and some different terms that they hold. Each term earns
    a, and each operation of other arithmetic earns 1 - 2·price. These earnings are at most the
    time, plus the price of each needed part, plus what some CPU steps save.

    To see this, undo the last instruction. Its needed results give way to the parts that it reads.
    A term that neither these nor the other needed parts hold is formed anew, and the counts of
    Charges.v show that the instruction pays for it. Nothing is needed at the start. At the end,
    one part is needed for each sum. The prices 0 and 1/2 give the two rows of
    docs/theory/time-bounds.md. *)
From Tandem Require Import Statements Lists Means Charges.
Local Open Scope Q_scope.

(** Writes the counts 0, 1, 2 and 3 as the rationals that they are. *)
Ltac numerals :=
  change (inject_Z (Z.of_nat 0)) with 0 in *; change (inject_Z (Z.of_nat 1)) with 1 in *;
  change (inject_Z (Z.of_nat 2)) with 2 in *; change (inject_Z (Z.of_nat 3)) with 3 in *.

(** * The time of a call *)

(** A call takes [rate] for each slot, and that is at least 1 for every s slots. *)
Lemma call_time u rows (formed wasted : nat) : (1 <= side u)%nat ->
  (is_weak u = true -> rows <= side u)%nat ->
  (formed + side u * wasted <= max rows (side u) * (side u * side u))%nat ->
  rate u * formed + wasted <= (max rows (side u) * side u + latency u)%nat.
Proof.
  intros Side%as_rational_le Weak Room%as_rational_le. numerals.
  rewrite !as_rational_add, !as_rational_mul in *.
  pose proof (as_rational_nonneg (latency u)) as Latency.
  pose proof (as_rational_nonneg wasted) as Wasted.
  assert (Rate : 1 <= rate u * side u /\
    rate u * (max rows (side u) * (side u * side u)) <= max rows (side u) * side u + latency u).
  { unfold rate; destruct (is_weak u); [rewrite Nat.max_r by auto|]; split.
    - apply Qle_trans with ((side u * side u + latency u) / (side u * side u)).
      + clear Room; apply Qle_shift_div_l; nra.
      + apply Qle_lteq; right; field; lra.
    - apply Qle_lteq; right; field; lra.
    - apply Qle_lteq; right; field; lra.
    - apply Qle_trans with (max rows (side u) * side u); [|lra].
      apply Qle_lteq; right; field; lra. }
  destruct Rate as [Row Whole]. assert (Positive : 0 <= rate u) by (clear - Row Side; nra).
  apply (Qmult_le_compat_r _ _ (rate u)) in Room; [|easy].
  apply (Qmult_le_compat_r _ _ wasted) in Row; lra.
Qed.

Lemma time_cons u x program : time u (x :: program) = (time u [x] + time u program)%nat.
Proof. unfold time, unit_time, cpu_time; simpl; lia. Qed.

(** Every result takes at least one step. *)
Lemma others_take_time u x : (length (others u x) <= time u [x])%nat.
Proof.
  destruct x as [? []|rows a b c op]; try (cbn; lia).
  transitivity (total rows (fun _ => total (side u) (fun _ => 1%nat)));
    [|rewrite !total_const; cbn; nia].
  simpl. erewrite each_length by reflexivity. apply total_le; intros i _.
  erewrite each_length by reflexivity. apply total_le; intros j _. destruct (op i j); simpl; lia.
Qed.

(** * The operations of a history *)

Definition done (h : list event) : list operation :=
  flat_map (fun e => match e with Do op => [op] | _ => [] end) h.

Lemma flat_map_twice {R S T} (f : R -> list S) (g : S -> list T) l :
  flat_map g (flat_map f l) = flat_map (fun x => flat_map g (f x)) l.
Proof. induction l; simpl; [easy|]. now rewrite flat_map_app, IHl. Qed.

Lemma done_history u program : done (history u program) = flat_map (operations u) program.
Proof.
  assert (Reads : forall words h, done (map Read words ++ h) = done h) by now induction words.
  unfold history, done at 1. rewrite flat_map_twice. apply flat_map_ext; intros [].
  - apply Reads.
  - do 2 (etransitivity; [apply Reads|]; unfold done; rewrite flat_map_twice;
          apply flat_map_ext; intros ?).
    apply Reads.
Qed.

Definition other_count (h : list event) : nat :=
  length (filter (fun e => match e with Do (Compute _ _) => true | _ => false end) h).

Lemma other_count_history u program :
  other_count (history u program) = length (flat_map (others u) program).
Proof.
  transitivity (length (flat_map as_other (done (history u program)))).
  - unfold other_count; induction (history u program) as [|[| |[]]]; simpl; auto.
  - rewrite done_history, flat_map_twice. f_equal. apply flat_map_ext; intros []; simpl.
    + apply app_nil_r.
    + do 2 (rewrite flat_map_twice; apply flat_map_ext; intros ?). apply app_nil_r.
Qed.

(** A run that forms terms in C sums finishes with C parts that hold them all. *)
Lemma final_parts terms again given h C : forms terms again given h -> at_most C (map into terms) ->
  exists needed, incl needed (map carried (done h)) /\ incl terms (concat needed) /\
    (length needed <= C)%nat.
Proof.
  intros (_ & Once & Finished & _) (sums & Length & Sums).
  pose (final e := match e with Do (Finish s all _) => if among sums s then [all] else []
                           | _ => [] end).
  exists (flat_map final h); repeat split.
  - intros part (e & Event & Final)%in_flat_map.
    destruct e as [| |[| |s all v|]]; simpl in Final; try easy. members.
    apply (in_map carried _ (Finish s part v)), in_flat_map. eexists; split; [eassumption|now left].
  - intros p Term. destruct (Finished p Term) as (all & v & Event & ?).
    apply in_concat; exists all; split; [|easy]. apply in_flat_map; eexists; split; [eassumption|].
    simpl. rewrite (proj2 (among_true _ _)); auto using in_map, in_eq.
  - replace (length (flat_map final h)) with (length (filter (among sums) (finished h))).
    + rewrite <- Length. apply NoDup_incl_length; [now apply NoDup_filter|].
      now intros s [_ ?%among_true]%filter_In.
    + clear; induction h as [|[| |[| |s| ]]]; simpl; auto. destruct (among sums s); simpl; auto.
Qed.

(** * The account *)

(** A list divides into the members that have a property, and the rest. *)
Lemma divide {T} (P : T -> Prop) (decide : forall x, {P x} + {~ P x}) l : exists yes no,
  length l = (length yes + length no)%nat /\ (NoDup l -> NoDup yes /\ NoDup no) /\
  (forall x, In x yes <-> In x l /\ P x) /\ (forall x, In x no <-> In x l /\ ~ P x).
Proof.
  pose (test x := if decide x then true else false).
  exists (filter test l), (filter (fun x => negb (test x)) l).
  split; [now rewrite split_length|]. split; [auto using NoDup_filter|].
  split; intros x; rewrite filter_In; unfold test; destruct decide; simpl; intuition congruence.
Qed.

Lemma fit_in_more n n' terms some : (n <= n')%nat -> fit_in n terms some -> fit_in n' terms some.
Proof. intros ? (? & ? & ? & all & ? & ?). repeat split; auto. exists all; split; [lia|easy]. Qed.

Section Account.
  Variables (u : tcu) (terms : list product) (a price : Q) (saving : list product -> Q).
  Hypothesis Side : (1 <= side u)%nat.
  Hypothesis Distinct : distinct terms.
  Hypothesis Price : 0 <= price <= 1 # 2.
  Hypothesis Free_additions : accumulates u = true -> price == 0.
  Hypothesis On_unit : a <= rate u + price / side u.

  (** A step that reads j parts, and writes one, pays for its terms, except for what it saves. *)
  Hypothesis On_cpu : forall (j : nat) formed, (j <= 3)%nat -> fit_in (3 - j) terms formed ->
    a * length formed + price * j <= 1 + price + saving formed.

  (** Steps that form disjoint groups of the terms [some] save at least this much. *)
  Definition saved (some : list product) (amount : Q) : Prop :=
    exists groups, NoDup (concat groups) /\ incl (concat groups) some /\
      (forall group, In group groups -> fit_in 3 terms group) /\ amount <= sum_of saving groups.

  Lemma saved_nothing some amount : amount <= 0 -> saved some amount.
  Proof. exists []; repeat split; easy || constructor. Qed.

  (** Savings on disjoint sets of terms add up. *)
  Lemma saved_apart left right both x y z : saved left x -> saved right y ->
    (forall p, In p left -> ~ In p right) -> incl left both -> incl right both -> z <= x + y ->
    saved both z.
  Proof.
    intros (l & OnceL & InL & FitL & SumL) (r & OnceR & InR & FitR & SumR) Apart Left Right Amount.
    exists (l ++ r). rewrite concat_app, NoDup_app_iff. split; [|split; [|split]].
    - repeat split; auto. intros p ?%InL ?%InR. now apply (Apart p).
    - apply incl_app; eapply incl_tran; eassumption.
    - intros group [|]%in_app_or; auto.
    - enough (sum_of saving (l ++ r) == sum_of saving l + sum_of saving r) by lra.
      clear; induction l; simpl; lra.
  Qed.

  (** What is earned beyond the time and the price of the needed parts. *)
  Let excess (formed others needed time : nat) : Q :=
    a * formed + (1 - 2 * price) * others - time - price * needed.

  (** A step that is other arithmetic forms nothing. For any other, its terms are one group. *)
  Lemma step_pays ram reads op needed formed : let x := Step reads op in
    legal u ram x -> forms_anew terms u x needed formed -> (1 <= length needed)%nat ->
    saved formed (excess (length formed) (length (others u x)) (length needed) 1 +
                  price * length (parts reads)).
  Proof.
    intros x Legal Anew Needed%as_rational_le. unfold excess.
    destruct (step_forms _ _ _ _ _ _ _ Legal Anew) as (Three & Fits).
    assert (Kind : others u x = [] \/ length (others u x) = 1%nat /\ formed = []).
    { destruct op; auto. right; split; [easy|]. eapply other_step_forms, Anew. }
    destruct Kind as [->|[-> ->]]; simpl length.
    - exists [formed]; simpl concat; rewrite app_nil_r. split; [apply Anew|].
      split; [easy|]. split.
      + intros ? [<-|[]]. revert Fits; apply fit_in_more; lia.
      + pose proof (On_cpu _ _ Three Fits). cbn [sum_of]; numerals. nra.
    - apply saved_nothing. apply as_rational_le in Three. numerals. nra.
  Qed.

  (** The time of a call pays [rate] for each term, and 1 for each part in a, or in b, or for each
      other operation. We take the mean of the three with the weights price, price and 1 - 2·price.
      The needed results pay the rest of a. *)
  Lemma call_pays ram rows left right c op needed formed : let x := Call rows left right c op in
    legal u ram x -> forms_anew terms u x needed formed ->
    excess (length formed) (length (others u x)) (length needed) (time u [x]) +
      price * length (parts_read u x) <= 0.
  Proof.
    intros x Legal Anew. unfold excess.
    set (in_a := length (parts_of_tile rows (side u) left)).
    set (in_b := length (parts_of_tile (side u) (side u) right)).
    assert (Time : forall wasted, In wasted [in_a; in_b; length (others u x)] ->
      rate u * length formed + wasted <= time u [x]).
    { intros wasted Wasted.
      replace (time u [x]) with (max rows (side u) * side u + latency u)%nat by (cbn; lia).
      apply call_time; [easy|apply Legal|]. eapply call_room; eassumption. }
    assert (Read : price * length (parts_read u x) == price * (in_a + in_b)).
    { destruct (accumulates u) eqn:Kind; [rewrite Free_additions by easy; lra|].
      unfold x; now rewrite (plain_call_reads _ _ _ _ _ _ _ Legal Kind), as_rational_add. }
    assert (Results : a * length formed <= rate u * length formed + price * length needed).
    { pose proof (as_rational_le _ _ (call_results _ _ _ _ _ _ _ _ _ _ Distinct Legal Anew))
        as Results.
      rewrite as_rational_mul in Results.
      pose proof (as_rational_le _ _ Side) as Positive; numerals.
      pose proof (Qmult_le_compat_r _ _ _ On_unit (as_rational_nonneg (length formed))) as Earned.
      assert (Few : length formed / side u <= length needed) by (apply Qle_shift_div_r; lra).
      apply (Qmult_le_compat_r _ _ price) in Few; unfold Qdiv in *; lra. }
    pose proof (Time in_a ltac:(simpl; auto)) as InA.
    pose proof (Time in_b ltac:(simpl; auto)) as InB.
    pose proof (Time (length (others u x)) ltac:(simpl; auto)) as Others.
    apply (Qmult_le_compat_r _ _ price) in InA, InB; try lra.
    apply (Qmult_le_compat_r _ _ (1 - 2 * price)) in Others; lra.
  Qed.

  (** An instruction with a needed result needs the parts that it reads. Any other needs none. *)
  Lemma instruction_pays ram x needed : legal u ram x ->
    incl needed (map carried (operations u x)) ->
    exists used, incl used (parts ram) /\ forall formed, NoDup formed -> incl formed terms ->
      incl formed (concat needed) -> (forall p, In p formed -> ~ In p (concat used)) ->
      saved formed (excess (length formed) (length (others u x)) (length needed) (time u [x]) +
                    price * length used).
  Proof.
    intros Legal Results. destruct needed as [|part needed].
    - exists []; split; [easy|]. intros formed _ _ ->%incl_l_nil _. apply saved_nothing.
      pose proof (as_rational_le _ _ (others_take_time u x)) as Time.
      pose proof (as_rational_nonneg (length (others u x))) as Count.
      unfold excess; simpl length; numerals. clear - Time Count Price; nra.
    - exists (parts_read u x); split; [now apply parts_read_in_ram|]. intros formed **.
      destruct x.
      + apply (step_pays ram); [easy|now split|simpl; lia].
      + apply saved_nothing, (call_pays ram); [easy|now split].
  Qed.

  (** The account is in balance for a program that has made these parts, with so many other
      operations and in so much time. *)
  Definition balanced (made : list (list product)) (others time : nat) : Prop :=
    forall needed some, incl needed made -> NoDup some -> incl some terms ->
      incl some (concat needed) -> saved some (excess (length some) others (length needed) time).

  Lemma balanced_at_start : balanced [] 0 0.
  Proof.
    intros needed some ->%incl_l_nil _ _ ->%incl_l_nil. apply saved_nothing.
    unfold excess; simpl length; numerals; lra.
  Qed.

  (** This is the step that undoes the last instruction. *)
  Lemma balanced_after ram x made g t : legal u ram x -> incl (parts ram) made ->
    balanced made g t ->
    balanced (made ++ map carried (operations u x)) (g + length (others u x)) (t + time u [x]).
  Proof.
    intros Legal Ram Before needed some Made Once Terms Held.
    destruct (divide _ (fun part => in_dec (list_eq_dec product_eq) part made) needed)
      as (old & new & -> & _ & Old & New).
    destruct (instruction_pays ram x new Legal) as (used & Used & Pays).
    { intros part [[|]%Made%in_app_or ?]%New; easy. }
    destruct (divide _ (fun p => in_dec product_eq p (concat (old ++ used))) some)
      as (kept & formed & -> & [OnceKept OnceFormed] & Kept & Formed); [easy|..].
    eapply (saved_apart kept formed).
    - apply (Before (old ++ used)); [|easy| |]; try (intros p [? ?]%Kept; auto).
      intros part [[_ ?]%Old|?]%in_app_or; auto.
    - apply Pays; [easy|..]; intros p [Here Anew]%Formed;
        rewrite concat_app, in_app_iff in Anew; auto.
      apply Held, in_concat in Here as (part & ? & ?). apply in_concat; exists part.
      split; [|easy]. apply New; split; [easy|]. intros Earlier. apply Anew; left.
      apply in_concat; exists part. now rewrite Old.
    - now intros p [_ ?]%Kept [_ ?]%Formed.
    - now intros p [? _]%Kept.
    - now intros p [? _]%Formed.
    - unfold excess. rewrite app_length, !as_rational_add. lra.
  Qed.

  Lemma balanced_at_end program : forall ram made g t, tcu_run u ram program ->
    incl (parts ram) made -> balanced made g t ->
    balanced (made ++ map carried (flat_map (operations u) program))
             (g + length (flat_map (others u) program)) (t + time u program).
  Proof.
    induction program as [|x program IH]; intros ram made g t Run Ram Before.
    - cbn. now rewrite app_nil_r, !Nat.add_0_r.
    - destruct Run as [Legal Run]. cbn [flat_map].
      rewrite time_cons, map_app, app_assoc, app_length, !Nat.add_assoc.
      apply (IH _ _ _ _ Run); [|now apply (balanced_after ram)].
      unfold parts; rewrite flat_map_app. apply incl_app.
      + apply incl_appr, parts_written.
      + now apply incl_appl.
  Qed.

  (** The account of a whole run, whose steps can save at most [allowance]. *)
  Theorem account again given program (C : nat) allowance :
    tcu_run u given program -> forms terms again given (history u program) ->
    at_most C (map into terms) ->
    (forall groups, NoDup (concat groups) ->
       (forall group, In group groups -> fit_in 3 terms group) ->
       sum_of saving groups <= allowance) ->
    a * length terms + (1 - 2 * price) * other_count (history u program)
      <= time u program + price * C + allowance.
  Proof.
    intros Run Forms Sums Allowance.
    destruct (final_parts _ _ _ _ _ Forms Sums) as (needed & Made & Held & Few%as_rational_le).
    rewrite done_history in Made. rewrite other_count_history.
    assert (Given : incl (parts given) []).
    { intros part ([|s all] & Here & Part)%in_flat_map; [easy|]. now apply Forms in Here. }
    destruct (balanced_at_end program given [] 0 0 Run Given balanced_at_start needed terms)
      as (groups & Once & _ & Fit & Amount); try easy; [apply Distinct|].
    specialize (Allowance groups Once Fit). unfold excess in Amount; simpl Nat.add in Amount.
    apply (Qmult_le_compat_r _ _ price) in Few; lra.
  Qed.
End Account.

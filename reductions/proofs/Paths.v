(** The entropy argument, as far as the two bounds on the DFT share it.

    Follow each path backwards from its output. At each time it is in one place, such as a word
    that holds it. Someone who knows only that place and the output can guess the path, by guessing
    at each earlier event where it came from. The odds of a path are 1 over the chance of guessing
    it, so that their logarithm is the length of a code word for it.

    Among the paths to one output that share a place, the chances add up to at most 1. This is
    Kraft's inequality. At the start it holds with all odds 1, since a given word has only one path
    to each output. An event keeps it true if the odds of each path grow by those of the last guess.
    At the end the n paths to an output share one place. By the inequality of the means, the odds
    of all bn² paths then have a product of at least n^(bn²). Each machine bounds that product from
    above, because no word lies on more than n paths. *)
From Tandem Require Import Statements Lists Means.
Local Open Scope nat_scope.

(** Finitely many choices need no axiom. *)
Lemma choose {S T} (equal : forall x y : S, {x = y} + {x <> y}) (default : T)
    (R : S -> T -> Prop) l :
  (forall x, In x l -> exists y, R x y) -> exists f, forall x, In x l -> R x (f x).
Proof.
  induction l as [|a l IH]; intros Each; [now exists (fun _ => default)|].
  destruct IH as [f Rest]; [auto with datatypes|]. destruct (Each a) as [y First]; [now left|].
  exists (fun x => if equal a x then y else f x). intros x Member.
  destruct (equal a x) as [<-|]; [easy|]. destruct Member; [easy|auto].
Qed.

Section Paths.
Variables b n : nat.

(** * The paths *)

Definition paths_to (t o : nat) : list product := each i < n, [path t i o].
Definition paths : list product := each t < b, each o < n, paths_to t o.
Definition count (test : product -> bool) : nat := length (filter test paths).

Lemma paths_to_NoDup t o : NoDup (paths_to t o).
Proof.
  apply NoDup_each; [repeat constructor; easy|]. unfold path. intros. members. congruence.
Qed.

Lemma paths_NoDup : NoDup paths.
Proof.
  do 2 (apply NoDup_each; [intros ? _|unfold paths_to, path; intros; members; congruence]).
  apply paths_to_NoDup.
Qed.

Lemma paths_to_incl t o p : t < b -> o < n -> In p (paths_to t o) -> In p paths.
Proof. intros. apply in_each. exists t. split; [easy|]. apply in_each. eauto. Qed.

(** * The words of a run *)

(** A value is no factor of a path, and a part lies on at most n paths. *)
Definition ordinary (w : word) : Prop :=
  match w with Value v => exists x, v = Other x | Part _ terms => length terms <= n end.

(** Whatever an operation makes, other than a copy, is ordinary. *)
Definition proper (op : operation) : Prop :=
  match op with Copy _ => True | _ => ordinary (result op) end.

Lemma given_ordinary given h : transforms b n given h -> Forall ordinary given.
Proof.
  intros [Given _]. apply Forall_forall.
  intros w [[x ->]|(t & i & _ & _ & ->)]%Given; simpl; [eauto|].
  rewrite (each_length_const n _ 1); [lia|easy].
Qed.

Lemma operations_proper given h : transforms b n given h -> forall op, In (Do op) h -> proper op.
Proof.
  intros (_ & Computed & Added & _) [] Done; simpl; eauto;
    apply Computed, in_flat_map; eexists; (split; [exact Done|now left]).
Qed.

Lemma result_ordinary hand gets op :
  possible hand gets op -> Forall ordinary hand -> proper op -> ordinary (result op).
Proof. rewrite Forall_forall. destruct op; simpl; auto. Qed.

Lemma no_factor p : In p paths -> ~ ordinary (Value (lhs p)).
Proof. unfold paths, paths_to. intros Path [x Name]. now members. Qed.

(** So a CPU can only take a path from a word that holds it. *)
Lemma cpu_source hand op p : possible hand (within hand) op -> Forall ordinary hand ->
  In p paths -> holds (result op) p -> exists w, In w hand /\ holds w p.
Proof.
  rewrite Forall_forall. intros Possible Ordinary Path Holds.
  destruct op; simpl in *; try easy; [eauto|].
  destruct (Possible p Holds) as [_ [[Factor _]|Held]]; [|easy].
  now apply Ordinary, no_factor in Factor.
Qed.

(** Some words lie on at most n paths each. *)
Lemma capacity test words : Forall ordinary words ->
  (forall p, In p paths -> test p = true -> exists w, In w words /\ holds w p) ->
  count test <= length words * n.
Proof.
  intros Ordinary Held. pose (terms w := match w with Value _ => [] | Part _ l => l end).
  transitivity (length (flat_map terms words)).
  - apply NoDup_incl_length; [apply NoDup_filter, paths_NoDup|].
    intros p [Path Test]%filter_In. apply in_flat_map.
    destruct (Held p Path Test) as ([] & ? & ?); [easy|eauto].
  - clear Held. induction Ordinary as [|[] words]; simpl in *; rewrite ?app_length; lia.
Qed.

(** * Places and odds *)

Context {place : Type} (place_eq : forall x y : place, {x = y} + {x <> y}).
Implicit Types (has : place -> product -> Prop) (site : product -> place) (odds : product -> Q).

(** [site] puts each path in a place that has it. *)
Definition placed has site : Prop := forall p, In p paths -> has (site p) p.

Definition is_at site (x : place) (p : product) : bool :=
  if place_eq (site p) x then true else false.

Lemma is_at_spec site x p : reflect (site p = x) (is_at site x p).
Proof. unfold is_at. destruct place_eq; now constructor. Qed.

Local Open Scope Q_scope.

(** What the path p adds to Kraft's sum for the place x. *)
Definition chance site odds (x : place) (p : product) : Q := if is_at site x p then / odds p else 0.

Definition kraft site odds : Prop :=
  (forall p, 0 < odds p) /\
  forall x t o, (t < b)%nat -> (o < n)%nat -> sum_of (chance site odds x) (paths_to t o) <= 1.

Lemma kraft_nonneg site odds : kraft site odds -> 0 <= product_of odds paths.
Proof. intros [Sign _]. auto using product_of_nonneg, Qlt_le_weak. Qed.

(** At the start, each place in use is a given word, which has only one path to each output. *)
Lemma kraft_at_start given h site (content : place -> word) : transforms b n given h ->
  placed (fun x p => In (content x) given /\ holds (content x) p) site -> kraft site (fun _ => 1).
Proof.
  intros [Given _] Placed. split; [easy|]. intros x t o Ht Ho.
  assert (Alone : forall p q, In p (paths_to t o) -> In q (paths_to t o) ->
                    site p = x -> site q = x -> p = q).
  { intros p q Hp Hq <- Same.
    destruct (Placed p) as [Word Holds_p], (Placed q) as [_ Holds_q]; eauto using paths_to_incl.
    rewrite Same in Holds_q. unfold paths_to in Hp, Hq.
    destruct (Given _ Word) as [[v Is]|(t' & i & _ & _ & Is)]; rewrite Is in *; [easy|].
    simpl in Holds_p, Holds_q. clear Is Word Same. members. unfold path in *. congruence. }
  induction (paths_to_NoDup t o) as [|p l New _ IH]; [easy|].
  simpl. unfold chance at 1. destruct (is_at_spec site x p) as [Here|].
  - assert (Others : sum_of (chance site (fun _ => 1) x) l <= sum_of (fun _ => 0) l).
    { apply sum_of_le. intros q Hq. unfold chance. destruct (is_at_spec site x q); [|easy].
      rewrite (Alone p q) in New; auto with datatypes. easy. }
    rewrite sum_of_const in Others. change (/ 1) with 1. lra.
  - rewrite Qplus_0_l. auto with datatypes.
Qed.

(** In an event, the paths that are then at x come from some sources, and all others stay. *)
Definition arrive (x : place) (sources : list place) (before after : product -> place) : Prop :=
  forall p, In p paths -> if is_at after x p then In (before p) sources else before p = after p.

(** Where the paths are after an event tells us where to put them before it. *)
Lemma trace_back had has x sources after : placed has after ->
  (forall p, In p paths -> has x p -> exists y, In y sources /\ had y p) ->
  (forall y p, y <> x -> has y p -> had y p) ->
  exists before, placed had before /\ arrive x sources before after.
Proof.
  intros Placed Source Stays.
  destruct (choose product_eq x (fun p y =>
    had y p /\ if is_at after x p then In y sources else y = after p) paths) as [before Chosen].
  - intros p Path. destruct (is_at_spec after x p) as [<-|]; [|eauto].
    destruct (Source p) as (y & ? & ?); eauto.
  - exists before. split; intros p Path; now apply Chosen.
Qed.

(** Guess the source y with the odds [guess y]. Then Kraft's inequality holds after the event. *)
Lemma kraft_step x sources before after odds (guess : place -> Q) :
  kraft before odds -> arrive x sources before after ->
  (forall y, 0 < guess y) -> sum_of (fun y => / guess y) sources <= 1 ->
  kraft after (fun p => odds p * if is_at after x p then guess (before p) else 1).
Proof.
  intros [Sign Kraft] Arrive Guess Total.
  assert (Chance : forall y p, 0 <= chance before odds y p).
  { intros y p. unfold chance. destruct is_at; [apply Qinv_le_0_compat, Qlt_le_weak|]; easy. }
  assert (Share : forall y, 0 <= / guess y) by auto using Qinv_le_0_compat, Qlt_le_weak.
  split; [intros p; apply Qmult_lt_0_compat; [|destruct is_at]; easy|].
  intros z t o Ht Ho. destruct (place_eq z x) as [->|Elsewhere].
  - (* The chances at x are at most a weighted mean of those at the sources. *)
    apply Qle_trans with
      (sum_of (fun p => sum_of (fun y => / guess y * chance before odds y p) sources)
              (paths_to t o)).
    + apply sum_of_le. intros p Path%paths_to_incl%Arrive; try easy.
      unfold chance at 1. destruct (is_at after x p).
      * eapply Qle_trans; [|apply term_le_sum, Path; auto using Qmult_le_0_compat].
        unfold chance. destruct (is_at_spec before (before p) p); [|easy].
        rewrite Qinv_mult_distr. lra.
      * auto using sum_of_nonneg, Qmult_le_0_compat.
    + rewrite sum_of_swap. eapply Qle_trans; [|exact Total]. apply sum_of_le. intros y _.
      rewrite sum_of_scale. specialize (Kraft y t o Ht Ho). specialize (Share y). nra.
  - (* Any other place can only have lost paths. *)
    eapply Qle_trans; [|apply (Kraft z t o Ht Ho)].
    apply sum_of_le. intros p Path%paths_to_incl%Arrive; try easy.
    unfold chance at 1. destruct (is_at_spec after z p); [|apply Chance].
    destruct (is_at_spec after x p); [congruence|].
    unfold chance. destruct (is_at_spec before z p); [|congruence]. rewrite Qmult_1_r. lra.
Qed.

(** At the end, one place has all the paths to an output. Put there, they have long odds. *)
Lemma kraft_at_end (default : place) has :
  (forall t o, (t < b)%nat -> (o < n)%nat ->
     exists x, forall i, (i < n)%nat -> has x (path t i o)) ->
  exists site, placed has site /\
    forall odds, kraft site odds -> (n ^ (b * n)) ^ n <= product_of odds paths.
Proof.
  intros Outputs.
  destruct (choose name_eq default (fun v x => forall p, In p paths -> rhs p = v -> has x p)
              (map rhs paths)) as [home Home].
  { intros v (q & <- & (t & Ht & (o & Ho & Hq)%in_each)%in_each)%in_map_iff.
    destruct (Outputs t o Ht Ho) as [x Has]. exists x. unfold paths, paths_to in *.
    intros p Hp Same. members. injection Same as -> ->. auto. }
  exists (fun p => home (rhs p)). split; [intros p Path; apply Home; auto using in_map|].
  intros odds [Sign Kraft]. pose proof (as_rational_nonneg n) as Hn.
  rewrite <- Qpower_mult. replace (b * n * n)%Z with (n * n * b)%Z by lia. rewrite !Qpower_mult.
  apply product_of_each; [auto using Qpower_0_le|]. intros t Ht.
  apply product_of_each; [auto using Qpower_0_le|]. intros o Ho.
  assert (Length : length (paths_to t o) = n).
  { unfold paths_to. rewrite (each_length_const n _ 1); [lia|easy]. }
  rewrite <- Length at 1 2. apply reciprocal_means; [easy|].
  eapply Qle_trans; [|apply (Kraft (home (B t 0 o)) t o Ht Ho)].
  apply sum_of_le. unfold paths_to, chance, is_at. intros p Path. members.
  destruct place_eq; [apply Qle_refl|easy].
Qed.
End Paths.

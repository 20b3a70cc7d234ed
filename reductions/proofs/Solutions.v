(** Every class has a program, so no lower bound is true merely because its class is empty.

    The programs are the naive ones, joined from the pieces of Programs.v. They use only the CPU,
    and so run on any TCU. The last program shows that one call of the unit multiplies two tiles. *)
From Coq Require Import FinFun.
From Tandem Require Import Statements Lists Terms Programs.
Local Open Scope nat_scope.

(** * Fresh names

    Names of different ranks are different, and raising a name takes it above any given rank. *)

Definition rank (v : name) : nat :=
  match v with A r _ _ | B r _ _ | C r _ _ | D r _ _ | Other r => r end.
Definition raise (k : nat) (v : name) : name :=
  match v with
  | A r i j => A (k + r) i j | B r i j => B (k + r) i j
  | C r i j => C (k + r) i j | D r i j => D (k + r) i j | Other r => Other (k + r)
  end.

Lemma raised_NoDup k names : NoDup names -> NoDup (map (raise k) names).
Proof. apply Injective_map_NoDup. intros [] [] [=]; f_equal; lia. Qed.

Lemma raised_rank k names v : In v (map (raise k) names) -> k <= rank v.
Proof. intros ([] & <- & _)%in_map_iff; simpl; lia. Qed.

Lemma rank_above names : exists k, forall v, In v names -> rank v < k.
Proof.
  induction names as [|x names [k Above]]; [now exists 0|].
  exists (S (rank x) + k). intros v [<-|?%Above]; lia.
Qed.

(** These are n names, of the ranks k, ..., k + n - 1. *)
Definition numbered (k n : nat) : list name := map Other (seq k n).

Lemma numbered_NoDup k n : NoDup (numbered k n).
Proof. apply Injective_map_NoDup; [now intros x y [=] | apply seq_NoDup]. Qed.

Lemma numbered_length k n : length (numbered k n) = n.
Proof. unfold numbered. now rewrite map_length, seq_length. Qed.

Lemma numbered_rank k n v : In v (numbered k n) -> k <= rank v < k + n.
Proof. now intros (x & <- & ?%in_seq)%in_map_iff. Qed.

(** * Any terms *)

(** The program is given the factors and I inputs. It reads the inputs, adds up the sums, and
    computes O + g more values, of which the first O are its output. *)
Theorem solve_classical terms I O g : solvable (computing g (classical terms I O)).
Proof.
  pose (input := numbered 0 I). pose (given := input ++ factors terms).
  destruct (rank_above given) as [k Above].
  pose (more := numbered k (O + g)). pose (out := raise (k + (O + g))).
  apply (solved_by two_factors (map Value given)
           (copy input ++ multiply out terms ++ compute (fun _ => []) (fun v => v) more)).
  { repeat apply runs_app.
    - apply copy_runs, incl_map, incl_appl, incl_refl.
    - apply multiply_runs, incl_map, incl_appr, incl_refl.
    - apply compute_runs. split; [simpl; lia | easy]. }
  split; [split|].
  - apply yields_forms with (sums := [] ++ sums_of terms ++ [])
                            (values := [] ++ map out (sums_of terms) ++ map (fun v => v) more).
    + rewrite !trace_app. auto using yields_app, copy_yields, multiply_yields, compute_yields.
    + rewrite app_nil_r. apply NoDup_nodup.
    + rewrite map_id. apply (NoDup_app_iff (map out _)).
      repeat split; [apply raised_NoDup, NoDup_nodup | apply numbered_NoDup |].
      intros v ?%raised_rank ?%numbered_rank. lia.
    + rewrite map_id. intros v ?%Above [?%raised_rank|?%numbered_rank]%(in_app_or (map out _)); lia.
    + intros p (all & Finishes & Term)%(multiply_finishes out). exists all, (out (into p)).
      rewrite trace_does, !in_app_iff; auto.
  - exists input, (numbered k O). repeat split; try apply numbered_NoDup; try apply numbered_length.
    + now apply in_map, in_or_app; left.
    + apply trace_reads with (op := Copy (Value v)); [|now left].
      apply in_or_app; left. apply in_map_iff; eauto.
    + intros v Output. apply (trace_writes _ (Compute [] v)). do 2 (apply in_or_app; right).
      apply (in_map (Compute [])). unfold more, numbered.
      rewrite seq_app, map_app, in_app_iff; auto.
  - rewrite !trace_app, !filter_app, !app_length, compute_count.
    unfold more. rewrite numbered_length. lia.
Qed.

Lemma solvable_within (K L : class) :
  solvable K -> (forall given h, K given h -> L given h) -> solvable L.
Proof. intros Solvable Within u. destruct (Solvable u) as (given & program & ? & ?); eauto. Qed.

Corollary solve_terms terms I O : solvable (classical terms I O).
Proof. apply (solvable_within _ _ (solve_classical terms I O 0)). now intros given h []. Qed.

(** Evaluation may compute a power again, but need not. *)
Corollary solve_evaluation n p : solvable (evaluation n p).
Proof.
  apply (solvable_within _ _ (solve_terms (evaluation_terms n p) (n + p) p)).
  intros given h [(Values & Sums & Finishes & Once & New) Moves]. repeat split; auto.
  now intros v Given []%New.
Qed.

(** * Seidel's algorithm *)

(** From here on, the value that a sum gives has the name of the sum. *)
Definition plainly (terms : list product) : list operation := multiply (fun s => s) terms.

Lemma plainly_yields terms :
  yields (trace two_factors (plainly terms)) (sums_of terms) (sums_of terms).
Proof. rewrite <- (map_id (sums_of terms)) at 2. apply multiply_yields. Qed.

(** Takes apart the hypotheses that say that a name is a sum or a factor of some matrix products. *)
Ltac inspect :=
  repeat match goal with
  | H : In _ (sums_of _) |- _ => apply in_sums_of in H as (? & ? & H)
  | H : In _ (factors _) |- _ => apply in_app_or in H as [H|H]; apply in_map_iff in H as (? & ? & H)
  end; unfold_terms; members; simpl in *; subst.

Lemma plainly_leaves_alone terms others :
  (forall p, In p others -> ~ In (into p) (sums_of terms)) ->
  leaves_alone others (trace two_factors (plainly terms)).
Proof.
  intros Apart p all v Elsewhere%Apart.
  split; intros (s & some & Sum & [[=]|[=]])%trace_does%in_multiply; congruence.
Qed.

(** The program is given every matrix. It forms the squares, and then the products back. *)
Theorem solve_seidel n q : solvable (seidel n q).
Proof.
  pose (down := square_terms n q). pose (up := back_terms n q).
  apply (solved_by two_factors (map Value (factors down ++ factors up))
           (plainly down ++ plainly up)).
  { apply runs_app; apply multiply_runs, incl_map; auto with datatypes. }
  assert (Different : NoDup (sums_of down ++ sums_of up)).
  { apply NoDup_app_iff. repeat split; try apply NoDup_nodup.
    intros s Down Up. subst down up. now inspect. }
  split.
  - apply yields_forms with (2 := Different) (3 := Different).
    + rewrite trace_app. apply yields_app; apply plainly_yields.
    + intros v Given Sum. subst down up.
      members; inspect; unfold distances in *; try destruct (_ =? q); easy.
    + intros p [Term|Term]%in_app_or;
        apply (multiply_finishes (fun s => s)) in Term as (all & ? & ?);
        exists all, (into p); rewrite trace_does, in_app_iff; auto.
  - exists (trace two_factors (plainly down)), (trace two_factors (plainly up)).
    split; [apply trace_app|]. split; [|split].
    + apply plainly_leaves_alone. intros p Term Sum. subst down. now inspect.
    + apply plainly_leaves_alone. intros p Term Sum. subst up. now inspect.
    + rewrite (proj2 (plainly_yields up)). intros r i j Sum. subst up. now inspect.
Qed.

(** * The sparse product *)

(** The program computes all sketches from one input, multiplies them, and then uses each sum. *)
Theorem solve_sketches t p n q : solvable (sketches t p n q).
Proof.
  pose (terms := product_terms t p n q). pose (sketched := nodup name_eq (factors terms)).
  pose (sketch := compute (fun _ => [Value (Other 0)]) (fun v => v) sketched).
  pose (decode := compute (fun s => [Value s]) (raise t) (sums_of terms)).
  assert (Sketched : yields (trace two_factors sketch) [] sketched).
  { rewrite <- (map_id sketched). apply compute_yields. }
  apply (solved_by two_factors (map Value [Other 0]) (sketch ++ plainly terms ++ decode)).
  { apply runs_then; [|apply runs_then].
    - apply compute_runs. split; [simpl; lia | apply incl_refl].
    - apply multiply_runs, incl_appl. unfold sketch, compute. rewrite map_map.
      apply incl_map. intros v. apply nodup_In.
    - apply compute_runs. intros s (x & <- & Term)%in_sums_of. split; [simpl; lia|].
      apply (multiply_finishes (fun s => s)) in Term as (all & Finishes & _).
      intros w [<-|[]]. apply in_or_app; left. apply (in_map result _ _ Finishes). }
  split.
  - eapply yields_forms.
    + rewrite !trace_app.
      apply yields_app, yields_app; [apply Sketched | apply plainly_yields | apply compute_yields].
    + rewrite app_nil_r. apply NoDup_nodup.
    + rewrite !NoDup_app_iff. repeat split; try apply raised_NoDup; try apply NoDup_nodup.
      * intros v Sum ?%raised_rank. subst terms. inspect; simpl in *; lia.
      * intros v Factor%nodup_In [Sum|?%raised_rank]%in_app_or; subst terms; inspect; simpl in *;
          (easy || lia).
    + intros v [<-|[]] [Factor%nodup_In|[Sum|(s & ? & Sum)%in_map_iff]%in_app_or]%in_app_or;
        subst terms; now inspect.
    + intros x (all & Finishes & Term)%(multiply_finishes (fun s => s)). exists all, (into x).
      rewrite trace_does, !in_app_iff; auto.
  - intros r Round own. exists (trace two_factors sketch), (trace two_factors (plainly terms)),
      (trace two_factors decode).
    split; [now rewrite !trace_app|]. split; [|split].
    + assert (Own : incl own terms) by (intros x Term; apply in_each; eauto).
      rewrite (proj2 Sketched). intros v Factor. apply nodup_In. revert v Factor.
      apply incl_app_app; now apply incl_map.
    + intros x all v _. rewrite <- trace_app, !trace_does.
      split; now intros [(? & ? & _)%in_map_iff|(? & ? & _)%in_map_iff]%in_app_or.
    + intros i j all v _ _ [Outside|[During|Outside]%in_app_or]%trace_does%in_app_or;
        try now apply in_map_iff in Outside as (? & ? & _).
      apply in_multiply in During as (s & some & Sum & [[=]|[= <- _ ->]]). split.
      * intros Factor. clear Sum. now inspect.
      * exists [Value (C r i j)], (raise t (C r i j)). split; [|now left].
        apply trace_does, in_map_iff; eauto.
Qed.

(** * The DFT *)

(** The input i of transform t lies on the paths from it to every output. *)
Definition point (n t i : nat) : word := Part (C 0 0 0) (each o < n, [path t i o]).

(** The naive DFT adds up each output from the n inputs. *)
Theorem solve_transforms b n : solvable (transforms b n).
Proof.
  pose (source p := match lhs p with A t _ i => [point n t i] | _ => [] end).
  pose (paths t o := each i < n, [path t i o]).
  pose (ops := each t < b, each o < n, add_up (C 0 0 0) (paths t o)).
  assert (Adds : forall op, In op ops -> exists some, op = Add (C 0 0 0) some /\ length some <= n).
  { intros op (t & _ & (o & _ & (some & -> & Short)%in_add_up)%in_each)%in_each. exists some.
    unfold paths in Short. rewrite (each_length_const _ _ 1) in Short by easy. split; [easy|lia]. }
  apply (solved_by source (each t < b, each i < n, [point n t i]) ops).
  { apply runs_flat_map; intros t ?%in_seq. apply runs_flat_map; intros o ?%in_seq.
    apply add_up_runs. intros p (i & ? & [<-|[]])%in_each. repeat split; simpl; auto.
    - intros w [<-|[]]. member; lia.
    - right. exists (point n t i). split; [now left|]. simpl. member; lia. }
  repeat split.
  - intros w Given. members. eauto 6.
  - intros v ([| |op] & Event & Computed)%in_flat_map; try easy.
    now apply trace_does, Adds in Event as (some & -> & _).
  - now intros s some (? & [= _ <-] & Short)%trace_does%Adds.
  - intros t o Transform Output. exists (result (Add (C 0 0 0) (paths t o))). split.
    + apply trace_writes, in_each. exists t. split; [easy|]. apply in_each. eauto using add_up_last.
    + intros i Input. simpl. now member.
Qed.

(** * One call of the unit *)

Lemma yields_each n h sums values : (forall i, yields (h i) (sums i) (values i)) ->
  yields (each i < n, h i) (each i < n, sums i) (each i < n, values i).
Proof. intros Each. induction (seq 0 n); [easy | now apply yields_app]. Qed.

Section One_call.
Variable u : tcu.
Let s := side u.

(** The call multiplies the tiles A and B, and each of its results finishes one sum. *)
Let entry i j := Finish (C 0 i j) (each k < s, [Product (A 0 i k) (B 0 k j) (C 0 i j)]) (C 0 i j).
Let call := Call s (fun i k => Value (A 0 i k)) (fun k j => Value (B 0 k j)) (fun _ _ => []) entry.
Let tiles := entries A 0 s s ++ entries B 0 s s.

Lemma call_legal : 1 <= s -> legal u (map Value tiles) call.
Proof.
  intros Side. split; [easy|]. split; [easy|]. intros i j Row Column. split; [simpl; lia|]. split.
  - intros w Operand. members; apply in_map, in_or_app; [left|right]; now member.
  - intros p (k & ? & [<-|[]])%in_each. split; [easy|]. left. exists k; simpl; auto.
Qed.

Lemma call_history : history u [call] =
  map Read (each k < s, each j < s, [Value (B 0 k j)]) ++
  each i < s, map Read (each k < s, [Value (A 0 i k)]) ++
              each j < s, [Do (entry i j); Write (Value (C 0 i j))].
Proof. apply app_nil_r. Qed.

Lemma call_ends i j : i < s -> j < s ->
  incl [Do (entry i j); Write (Value (C 0 i j))] (history u [call]).
Proof.
  intros Row Column e Event. rewrite call_history. apply in_or_app; right.
  apply in_each. exists i. rewrite in_app_iff, in_each. eauto.
Qed.

(** The call forms every term of the product, reads both tiles, and writes every result. *)
Lemma call_forms : forms (matrix_terms A B C 0 s s s) [] (map Value tiles) (history u [call]).
Proof.
  apply yields_forms with (sums := entries C 0 s s) (values := entries C 0 s s).
  - rewrite call_history. apply yields_after_reads, yields_each; intros i.
    now apply yields_after_reads, yields_each.
  - different.
  - different.
  - intros v Given Result. subst tiles. now inspect.
  - intros p (i & Row & (k & ? & (j & Column & [<-|[]])%in_each)%in_each)%in_each.
    do 2 eexists. split; [apply (call_ends i j Row Column), in_eq | now member].
Qed.

Lemma call_moves : moves (s * s + s * s) (s * s) (map Value tiles) (history u [call]).
Proof.
  exists tiles, (entries C 0 s s). refine (conj _ (conj _ (conj _ (conj _ (conj _ _))))).
  - apply NoDup_app_iff. repeat split; [different..|]. intros v Left Right. now inspect.
  - unfold tiles. now rewrite app_length, !entries_length.
  - different.
  - apply entries_length.
  - intros v Given. split; [now apply in_map|]. rewrite call_history. apply in_or_app.
    apply in_app_or in Given as [(i & ? & (j & ? & [<-|[]])%in_each)%in_each|Right].
    + right. apply in_each. exists i. split; [easy|].
      apply in_or_app; left. apply in_map. now member.
    + left. apply in_map. inspect. now member.
  - intros v (i & Row & (j & Column & [<-|[]])%in_each)%in_each.
    apply (call_ends i j Row Column); simpl; auto.
Qed.

(** One call is a whole matrix product of the side s, and takes the time m + ℓ. *)
Theorem multiply_tiles : 1 <= s -> exists given program, tcu_run u given program /\
  matrix_products 1 (fun _ => s) (fun _ => s) (fun _ => s) given (history u program) /\
  time u program = s * s + latency u.
Proof.
  intros Side. exists (map Value tiles), [call]. split; [|split].
  - split; [now apply call_legal | easy].
  - unfold matrix_products, product_terms. rewrite !total_const, !Nat.mul_1_l, each_S.
    split; [apply call_forms | apply call_moves].
  - cbn. fold s. rewrite Nat.max_id. lia.
Qed.

End One_call.

(** The classes that are not named below are [classical], each with its own terms. *)
Theorem all_solutions : solutions.
Proof.
  split; intros; try apply solve_terms.
  - apply solve_classical.
  - apply solve_evaluation.
  - apply solve_seidel.
  - apply solve_sketches.
  - apply solve_transforms.
  - now apply multiply_tiles.
Qed.

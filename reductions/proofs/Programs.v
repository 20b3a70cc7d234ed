(** Small pieces of program for the CPU, and what their histories show.

    A piece is a list of operations, each of which takes one CPU step. Solutions.v joins the pieces
    into a program for every class. *)
From Tandem Require Import Statements Lists.
Local Open Scope nat_scope.

(** * What a history yields *)

(** The history finishes just these sums and computes just these values, in this order. *)
Definition yields (h : list event) (sums values : list name) : Prop :=
  finished h = sums /\ computed h = values.

Lemma yields_app h h' sums sums' values values' : yields h sums values -> yields h' sums' values' ->
  yields (h ++ h') (sums ++ sums') (values ++ values').
Proof. intros [<- <-] [<- <-]. split; [apply finished_app | apply computed_app]. Qed.

Lemma yields_after_reads words h sums values :
  yields h sums values -> yields (map Read words ++ h) sums values.
Proof. now induction words. Qed.

(** A run is in [forms] if it finishes every term, and if no name that it yields is used twice. *)
Lemma yields_forms terms given h sums values : yields h sums values ->
  NoDup sums -> NoDup values -> (forall v, In v given -> ~ In v values) ->
  (forall p, In p terms -> exists all v, In (Do (Finish (into p) all v)) h /\ In p all) ->
  forms terms [] (map Value given) h.
Proof.
  intros [<- <-] Sums Values New Finishes. repeat split; auto.
  - now intros s parts (v & ? & _)%in_map_iff.
  - intros v (x & [= ->] & Given)%in_map_iff. now apply New.
Qed.

(** * The pieces *)

(** [copy] reads and writes values. [compute] makes the value [to x] for each x of a list. *)
Definition copy (values : list name) : list operation := map (fun v => Copy (Value v)) values.
Definition compute (from : name -> list word) (to : name -> name) (l : list name) :=
  map (fun x => Compute (from x) (to x)) l.

(** [add_up] adds terms of the sum s one at a time, from the last to the first. *)
Fixpoint add_up (s : name) (terms : list product) : list operation :=
  match terms with [] => [] | _ :: rest => add_up s rest end ++ [Add s terms].

(** [multiply] adds up and finishes one sum of the terms after another. The sum s gives [out s]. *)
Definition sums_of (terms : list product) : list name := nodup name_eq (map into terms).
Definition terms_of (s : name) (terms : list product) := filter (fun p => among [s] (into p)) terms.
Definition multiply (out : name -> name) (terms : list product) : list operation :=
  flat_map (fun s => add_up s (terms_of s terms) ++ [Finish s (terms_of s terms) (out s)])
           (sums_of terms).

Lemma in_sums_of s terms : In s (sums_of terms) <-> exists p, into p = s /\ In p terms.
Proof. unfold sums_of. now rewrite nodup_In, in_map_iff. Qed.

Lemma in_terms_of p s terms : In p (terms_of s terms) <-> In p terms /\ into p = s.
Proof. unfold terms_of. rewrite filter_In, among_true; simpl. intuition. Qed.

Lemma add_up_last s terms : In (Add s terms) (add_up s terms).
Proof. destruct terms; apply in_elt. Qed.

Lemma in_add_up op s terms :
  In op (add_up s terms) -> exists some, op = Add s some /\ length some <= length terms.
Proof.
  induction terms as [|p terms IH]; intros [Early|[<-|[]]]%in_app_or; eauto; [easy|].
  destruct (IH Early) as (some & -> & Short). exists some; simpl; auto.
Qed.

Lemma in_multiply op out terms : In op (multiply out terms) ->
  exists s all, In s (sums_of terms) /\ (op = Add s all \/ op = Finish s all (out s)).
Proof.
  intros (s & Sum & [(some & -> & _)%in_add_up|[<-|[]]]%in_app_or)%in_flat_map; eauto.
Qed.

(** * Running the pieces *)
Section Running.

(** These are the words from which a step gets a term. Mostly they are its two factors. *)
Variable source : product -> list word.

Definition operands (op : operation) : list word :=
  match op with
  | Copy w => [w]
  | Add _ [] => []
  | Add s (p :: rest) => Part s rest :: source p
  | Finish s terms _ => [Part s terms]
  | Compute from _ => from
  end.

(** This is the history of a piece, on any TCU. *)
Definition trace (ops : list operation) : list event :=
  flat_map (fun op => map Read (operands op) ++ [Do op; Write (result op)]) ops.

(** The piece runs on any memory that has these words. *)
Definition runs (needs : list word) (ops : list operation) : Prop :=
  forall u ram, incl needs ram -> tcu_run u ram (map (fun op => Step (operands op) op) ops).

(** To solve a class, it is enough to give a piece that runs and whose trace is in the class. *)
Lemma solved_by given ops (K : class) : runs given ops -> K given (trace ops) -> solvable K.
Proof.
  intros Runs Member u. exists given, (map (fun op => Step (operands op) op) ops).
  split; [apply Runs, incl_refl|]. unfold history, trace in *.
  now rewrite flat_map_concat_map, map_map, <- flat_map_concat_map.
Qed.

Lemma runs_one needs op : length (operands op) <= 3 -> incl (operands op) needs ->
  possible (operands op) (within (operands op)) op -> runs needs [op].
Proof. intros Few Present Possible u ram Has. repeat split; eauto using incl_tran. Qed.

Lemma runs_more needs more ops : runs needs ops -> incl needs more -> runs more ops.
Proof. intros Runs More u ram Has. eauto using incl_tran. Qed.

(** A later piece may use the results of an earlier one. *)
Lemma runs_then needs first second :
  runs needs first -> runs (map result first ++ needs) second -> runs needs (first ++ second).
Proof.
  intros First Second u ram Has. specialize (First u ram Has).
  apply runs_more with (more := map result first ++ ram) in Second; [clear Has|auto with datatypes].
  revert ram First Second. induction first as [|op first IH]; intros ram First Second.
  - apply Second, incl_refl.
  - destruct First as [Legal Rest]. split; [exact Legal|]. apply IH; [exact Rest|].
    apply (runs_more _ _ _ Second). intros w; simpl. rewrite !in_app_iff; simpl; tauto.
Qed.

Lemma runs_app needs first second :
  runs needs first -> runs needs second -> runs needs (first ++ second).
Proof. eauto using runs_then, runs_more, incl_appr, incl_refl. Qed.

Lemma runs_flat_map {T} needs (piece : T -> list operation) l :
  (forall x, In x l -> runs needs (piece x)) -> runs needs (flat_map piece l).
Proof. induction l; simpl; intros Each; [easy | auto using runs_app]. Qed.

Lemma runs_map {T} needs (op : T -> operation) l :
  (forall x, In x l -> runs needs [op x]) -> runs needs (map op l).
Proof. exact (runs_flat_map needs (fun x => [op x]) l). Qed.

Lemma copy_runs needs values : incl (map Value values) needs -> runs needs (copy values).
Proof.
  intros Present. apply runs_map. intros v Listed. apply runs_one; simpl; auto.
  intros w [<-|[]]. now apply Present, in_map.
Qed.

Lemma compute_runs needs from to l :
  (forall x, In x l -> length (from x) <= 3 /\ incl (from x) needs) ->
  runs needs (compute from to l).
Proof.
  intros Each. apply runs_map. intros x [Few Present]%Each. apply runs_one; auto. apply incl_refl.
Qed.

(** A step has room for the source of one term beside the part that it adds the term to. *)
Lemma add_up_runs needs s terms :
  (forall p, In p terms ->
     into p = s /\ length (source p) <= 2 /\ incl (source p) needs /\ within (source p) p) ->
  runs needs (add_up s terms).
Proof.
  induction terms as [|p rest IH]; intros Each; [apply runs_one; simpl; now auto|].
  destruct (Each p (in_eq _ _)) as (_ & Few & Present & Gets).
  apply runs_then; [auto using in_cons|]. apply runs_one; simpl.
  - lia.
  - apply incl_cons; [|now apply incl_appr].
    apply in_or_app; left. apply (in_map result _ _ (add_up_last s rest)).
  - intros x Term. split; [now apply Each|]. destruct Term as [<-|Earlier].
    + destruct Gets as [[Left Right]|(w & Source & Holds)]; [left | right; exists w]; simpl; auto.
    + right. exists (Part s rest); simpl; auto.
Qed.

(** ** Their traces *)

Lemma trace_app first second : trace (first ++ second) = trace first ++ trace second.
Proof. apply flat_map_app. Qed.

Lemma trace_does op ops : In (Do op) (trace ops) <-> In op ops.
Proof.
  unfold trace. rewrite in_flat_map. split.
  - intros (x & Listed & [(w & ? & _)%in_map_iff|Event]%in_app_or); [easy|].
    now destruct Event as [[= <-]|[[=]|[]]].
  - exists op. auto using in_elt.
Qed.

Lemma trace_reads op ops w : In op ops -> In w (operands op) -> In (Read w) (trace ops).
Proof. intros Listed Operand. apply in_flat_map. exists op. auto using in_or_app, in_map. Qed.

Lemma trace_writes op ops : In op ops -> In (Write (result op)) (trace ops).
Proof. intros Listed. apply in_flat_map. exists op. rewrite in_app_iff; simpl; auto. Qed.

Lemma copy_yields values : yields (trace (copy values)) [] [].
Proof. now induction values. Qed.

Lemma compute_yields from to l : yields (trace (compute from to l)) [] (map to l).
Proof.
  induction l as [|x l IH]; [easy|]. apply (yields_app _ _ [] [] [to x]); [|exact IH].
  now apply yields_after_reads.
Qed.

Lemma compute_count from to l :
  length (filter (fun e => match e with Do (Compute _ _) => true | _ => false end)
                 (trace (compute from to l))) = length l.
Proof.
  induction l as [|x l IH]; [easy|]. simpl. rewrite !filter_app, !app_length, IH.
  now induction (from x).
Qed.

Lemma add_up_yields s terms : yields (trace (add_up s terms)) [] [].
Proof.
  induction terms as [|p rest IH]; [easy|]. simpl add_up. rewrite trace_app.
  apply (yields_app _ _ [] [] [] [] IH). apply (yields_app _ [] [] [] [] []); [|easy].
  now apply yields_after_reads.
Qed.

(** [multiply] finishes each sum once, and with all of its terms. *)
Lemma multiply_yields out terms :
  yields (trace (multiply out terms)) (sums_of terms) (map out (sums_of terms)).
Proof.
  unfold multiply. induction (sums_of terms) as [|s sums IH]; [easy|].
  simpl flat_map. rewrite !trace_app. apply (yields_app _ _ [s] _ [out s]); [|exact IH].
  now apply (yields_app _ _ [] [s] [] [out s] (add_up_yields _ _)).
Qed.

Lemma multiply_finishes out terms p : In p terms ->
  exists all, In (Finish (into p) all (out (into p))) (multiply out terms) /\ In p all.
Proof.
  intros Term. exists (terms_of (into p) terms). split; [|now apply in_terms_of].
  apply in_flat_map. exists (into p). split; [apply in_sums_of; eauto | apply in_elt].
Qed.

End Running.

(** * Products of two values *)

Definition two_factors (p : product) : list word := [Value (lhs p); Value (rhs p)].

(** [multiply] needs nothing but the factors. *)
Lemma multiply_runs needs out terms :
  incl (map Value (factors terms)) needs -> runs two_factors needs (multiply out terms).
Proof.
  intros Present. apply runs_flat_map. intros s _. apply runs_then.
  - apply add_up_runs. intros p [Term Sum]%in_terms_of. repeat split; auto.
    + intros w [<-|[<-|[]]]; apply Present, in_map, in_or_app; auto using in_map.
    + left; simpl; auto.
  - apply runs_one; simpl; auto.
    + intros w [<-|[]]. apply in_or_app; left. apply (in_map result _ _ (add_up_last _ _)).
    + intros p Term. split; [now apply in_terms_of in Term|].
      right. exists (Part s (terms_of s terms)); simpl; auto.
Qed.

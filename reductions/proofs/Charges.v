(** What one instruction can do for the terms of a class.

    An operation carries the terms that it puts into its result. It takes each of them from a part
    among the instruction's inputs, or else it forms the term anew from two values.

    A CPU step that reads j parts has only 3 - j values to form terms from. A call has one slot for
    each multiplication a(i, k)·b(k, j), and a slot forms at most one term. A result has s slots.
    A part in a or in b wastes at least s slots, once the call is padded to s rows, and so does a
    result that is other arithmetic. Accounts.v turns these counts into time. *)
From Tandem Require Import Statements Lists.
Local Open Scope nat_scope.

(** * The operations and inputs of an instruction *)

Definition operations (u : tcu) (x : instruction) : list operation :=
  match x with
  | Step _ op => [op]
  | Call rows _ _ _ op => each i < rows, each j < side u, [op i j]
  end.

Definition carried (op : operation) : list product :=
  match op with Copy (Part _ terms) | Add _ terms | Finish _ terms _ => terms | _ => [] end.

(** Only the terms of a part matter here, so a part is given as the list of those. *)
Definition as_part (w : word) : list (list product) :=
  match w with Value _ => [] | Part _ terms => [terms] end.
Definition parts (words : list word) : list (list product) := flat_map as_part words.

Definition parts_of_tile (rows columns : nat) (tile : nat -> nat -> word) :=
  each i < rows, each j < columns, as_part (tile i j).

Definition parts_read (u : tcu) (x : instruction) : list (list product) :=
  let s := side u in
  match x with
  | Step reads _ => parts reads
  | Call rows a b c _ =>
      parts_of_tile rows s a ++ parts_of_tile s s b ++ each i < rows, each j < s, parts (c i j)
  end.

(** The other arithmetic is that which works on no sum. *)
Definition as_other (op : operation) : list name :=
  match op with Compute _ v => [v] | _ => [] end.
Definition others (u : tcu) (x : instruction) : list name :=
  match x with
  | Step _ op => as_other op
  | Call rows _ _ _ op => each i < rows, each j < side u, as_other (op i j)
  end.

Lemma holds_part w p : holds w p -> In p (concat (as_part w)).
Proof. destruct w; simpl; auto with datatypes. Qed.

Lemma holds_parts words w p : In w words -> holds w p -> In p (concat (parts words)).
Proof.
  intros Here (part & ? & ?)%holds_part%in_concat.
  apply in_concat; exists part; split; [apply in_flat_map; eauto|easy].
Qed.

(** The parts that an instruction reads are in RAM. *)
Lemma parts_read_in_ram u ram x : legal u ram x -> incl (parts_read u x) (parts ram).
Proof.
  destruct x as [reads op|rows a b c op]; intros Legal part Read; apply in_flat_map.
  - destruct Legal as (_ & InRam & _). apply in_flat_map in Read as (w & ? & ?); eauto.
  - destruct Legal as (? & _ & Legal). simpl in Read; unfold parts_of_tile in Read.
    rewrite !in_app_iff in Read.
    destruct Read as [Read|[Read|Read]];
      apply in_each in Read as (i & ? & (j & ? & Read)%in_each).
    + exists (a i j); split; [|easy]. apply (Legal i j); auto.
      apply in_or_app; left; apply in_each; exists j; simpl; auto.
    + exists (b i j); split; [|easy]. apply (Legal 0 j); auto.
      apply in_or_app; left; apply in_each; exists i; simpl; auto.
    + apply in_flat_map in Read as (w & ? & ?). exists w; split; [|easy].
      apply (Legal i j); auto with datatypes.
Qed.

(** A part that an instruction writes is carried by one of its operations. *)
Lemma parts_written u x : incl (parts (results u x)) (map carried (operations u x)).
Proof.
  intros part (w & Result & Holds)%in_flat_map.
  assert (Carried : forall op, In part (as_part (result op)) -> carried op = part).
  { intros [[]| | |]; simpl; tauto. }
  apply in_map_iff. destruct x; simpl results in Result; members; eexists; (split; [eauto|]).
  - now left.
  - simpl; member; easy.
Qed.

(** The instruction forms these different terms anew, for the results that are [needed]. *)
Record forms_anew (terms : list product) u x (needed : list (list product)) formed : Prop := {
  needed_results : incl needed (map carried (operations u x));
  formed_once : NoDup formed;
  formed_terms : incl formed terms;
  formed_needed : incl formed (concat needed);
  formed_not_read : forall p, In p formed -> ~ In p (concat (parts_read u x)) }.

Lemma formed_carried terms u x needed formed p : forms_anew terms u x needed formed ->
  In p formed -> exists op, In op (operations u x) /\ In p (carried op).
Proof.
  intros [Results _ _ Needed _] (part & (op & <- & ?)%Results%in_map_iff & ?)%Needed%in_concat.
  eauto.
Qed.

Definition its_sum (op : operation) : list name :=
  match op with Add s _ | Finish s _ _ => [s] | _ => [] end.

(** An operation copies a term that it carries, or gets it for its own sum. *)
Lemma carried_from hand gets op p : possible hand gets op -> In p (carried op) ->
  (exists w, In w hand /\ holds w p) \/ its_sum op = [into p] /\ gets p.
Proof.
  destruct op as [[]| | |]; simpl; try easy; intros Possible Carried.
  - left; eauto.
  - right; now destruct (Possible p Carried) as [-> ?].
  - right; now destruct (Possible p Carried) as [-> ?].
Qed.

(** * A CPU step *)

Lemma values_and_parts words : length (values words) + length (parts words) = length words.
Proof. induction words as [|[]]; simpl; lia. Qed.

(** The terms that a step forms belong to one sum, and their factors are values that it reads. *)
Lemma step_forms terms u ram reads op needed formed : legal u ram (Step reads op) ->
  forms_anew terms u (Step reads op) needed formed ->
  length (parts reads) <= 3 /\ fit_in (3 - length (parts reads)) terms formed.
Proof.
  intros (Three & _ & Possible) Anew. pose proof (values_and_parts reads) as Count.
  assert (Formed : forall p, In p formed ->
    its_sum op = [into p] /\ In (Value (lhs p)) reads /\ In (Value (rhs p)) reads).
  { intros p Here. destruct (formed_carried _ _ _ _ _ p Anew Here) as (? & [<-|[]] & Carried).
    apply (formed_not_read _ _ _ _ _ Anew) in Here.
    destruct (carried_from _ _ _ _ Possible Carried) as [(w & ? & ?)|(? & [?|(w & ? & ?)])];
      auto; destruct Here; now apply (holds_parts reads w). }
  split; [lia|]. repeat split; try apply Anew.
  - exists (its_sum op); split; [destruct op; simpl; lia|].
    intros s (p & <- & (-> & _)%Formed)%in_map_iff. now left.
  - exists (values reads); split; [lia|].
    intros v [(p & <- & ?%Formed)%in_map_iff|(p & <- & ?%Formed)%in_map_iff]%in_app_or;
      apply in_flat_map; eexists (Value _); (split; [|now left]); tauto.
Qed.

(** A step that is other arithmetic forms no term. *)
Lemma other_step_forms terms u reads from v needed formed :
  forms_anew terms u (Step reads (Compute from v)) needed formed -> formed = [].
Proof.
  intros Anew. destruct formed as [|p]; [easy|].
  destruct (formed_carried _ _ _ _ _ p Anew) as (? & [<-|[]] & []). now left.
Qed.

(** * A call *)

(** The term, if any, that the multiplication x·y forms for an operation. *)
Definition slot (terms : list product) (x y : word) (op : operation) : list product :=
  match x, y, its_sum op with
  | Value v, Value w, [s] =>
      [if in_dec product_eq (Product v w s) terms then Product v w s else Product w v s]
  | _, _, _ => []
  end.

Lemma slot_forms terms x y op p : distinct terms -> In p terms -> its_sum op = [into p] ->
  multiplied x y p -> holds x p \/ holds y p \/ In p (slot terms x y op).
Proof.
  intros (_ & Unordered) Term Sum Multiplied. unfold slot; rewrite Sum.
  destruct x as [v|], y as [w|]; simpl in *; auto. right; right; left.
  destruct p as [l r s], in_dec as [Listed|], Multiplied as [[-> ->]|[-> ->]]; try easy.
  simpl in *. now rewrite (Unordered _ _ _ Term Listed).
Qed.

(** A slot is empty if a factor is a part, or if its result is other arithmetic. *)
Lemma slot_length terms x y op : let n := length (slot terms x y op) in
  n + length (as_part x) <= 1 /\ n + length (as_part y) <= 1 /\ n + length (as_other op) <= 1.
Proof. destruct x, y, op; simpl; lia. Qed.

Lemma in_grid {T} i j rows columns (f : nat -> nat -> list T) x :
  i < rows -> j < columns -> In x (f i j) -> In x (each i < rows, each j < columns, f i j).
Proof. intros. apply in_each; exists i; split; [easy|]. apply in_each; eauto. Qed.

Lemma each_room {S T} n (f : nat -> list S) (g : nat -> list T) weight room :
  (forall i, length (f i) + weight * length (g i) <= room) ->
  length (each i < n, f i) + weight * length (each i < n, g i) <= n * room.
Proof.
  intros Room; induction n; [simpl; lia|]. rewrite !each_S, !app_length.
  specialize (Room n); lia.
Qed.

(** A grid has [depth] slots in each cell, and the slots of a marked cell are empty. *)
Lemma grid_room {T} rows columns depth (slots : nat -> nat -> nat -> list product)
    (marks : nat -> nat -> list T) formed :
  NoDup formed ->
  (forall p, In p formed ->
     exists i j k, i < rows /\ j < columns /\ k < depth /\ In p (slots i j k)) ->
  (forall i j k, length (slots i j k) + length (marks i j) <= 1) ->
  length formed + depth * length (each i < rows, each j < columns, marks i j)
    <= rows * (columns * depth).
Proof.
  intros Once InSlot Room.
  etransitivity; [|apply (each_room rows (fun i => each j < columns, each k < depth, slots i j k)
                                    (fun i => each j < columns, marks i j) depth)].
  - apply Nat.add_le_mono_r, NoDup_incl_length; [easy|].
    intros p (i & j & k & ? & ? & ? & ?)%InSlot. repeat (apply in_each; eexists; split); eauto.
  - intros i; apply each_room; intros j. clear InSlot.
    induction depth; [easy|]. rewrite each_S, app_length. specialize (Room i j depth); lia.
Qed.

Section Call.
  Variables (terms : list product) (u : tcu) (ram : list word) (rows : nat).
  Variables (a b : nat -> nat -> word) (c : nat -> nat -> list word) (op : nat -> nat -> operation).
  Variables (needed : list (list product)) (formed : list product).
  Hypothesis Distinct : distinct terms.
  Hypothesis Legal : legal u ram (Call rows a b c op).
  Hypothesis Anew : forms_anew terms u (Call rows a b c op) needed formed.
  Let s := side u.
  Let slots i j k := slot terms (a i k) (b k j) (op i j).

  (** A result gets a new term from one of its own s slots. *)
  Lemma in_own_slot p i j : In p formed -> i < rows -> j < s -> In p (carried (op i j)) ->
    exists k, k < s /\ In p (slots i j k).
  Proof.
    intros Formed Row Column Carried. destruct Legal as (_ & _ & Results).
    destruct (Results i j Row Column) as (_ & _ & Possible).
    assert (Unread : forall w, In w ((each k < s, [a i k; b k j]) ++ c i j) -> ~ holds w p).
    { intros w Hand (part & ? & ?)%holds_part%in_concat.
      apply (formed_not_read _ _ _ _ _ Anew p Formed), in_concat. exists part; split; [|easy].
      simpl; unfold parts_of_tile; rewrite !in_app_iff.
      apply in_app_or in Hand as [(k & ? & [<-|[<-|[]]])%in_each|Added].
      - left; now apply (in_grid i k).
      - right; left; now apply (in_grid k j).
      - right; right; apply (in_grid i j), in_flat_map; eauto. }
    destruct (carried_from _ _ _ _ Possible Carried)
      as [(w & ? & ?)|(Sum & [(k & ? & Multiplied)|(w & ? & ?)])].
    - now destruct (Unread w).
    - exists k; split; [easy|].
      apply (slot_forms terms _ _ (op i j)) in Multiplied as [Held|[Held|]]; auto.
      3: now apply Anew.
      all: apply Unread in Held as []; apply in_or_app; left; apply in_each; exists k; simpl; auto.
    - destruct (Unread w); auto with datatypes.
  Qed.

  Lemma in_some_slot p : In p formed ->
    exists i j k, i < rows /\ j < s /\ k < s /\ In p (slots i j k).
  Proof.
    intros Formed. destruct (formed_carried _ _ _ _ _ p Anew Formed) as (o & Result & Carried).
    apply in_each in Result as (i & Row & (j & Column & [<-|[]])%in_each).
    destruct (in_own_slot p i j) as (k & ? & ?); eauto 7.
  Qed.

  (** Each needed result has at most s new terms. *)
  Lemma call_results : length formed <= s * length needed.
  Proof.
    assert (Cover : forall some, incl some needed -> exists all, length all <= s * length some /\
      forall p, In p formed -> In p (concat some) -> In p all).
    { induction some as [|part some IH]; [exists []; simpl; split; [lia|easy]|].
      intros (Result & (all & ? & Covers)%IH)%incl_cons_inv.
      apply (needed_results _ _ _ _ _ Anew), in_map_iff in Result as (o & <- & Result).
      apply in_each in Result as (i & Row & (j & Column & [<-|[]])%in_each).
      exists ((each k < s, slots i j k) ++ all); split.
      - enough (length (each k < s, slots i j k) + 0 * length (each k < s, [k]) <= s * 1)
          by (rewrite app_length; simpl length at 3; lia).
        apply each_room; intros k. pose proof (slot_length terms (a i k) (b k j) (op i j)).
        unfold slots; simpl in *; lia.
      - intros p Formed [Carried|?]%in_app_or; apply in_or_app; [left|auto].
        now apply in_each, in_own_slot. }
    destruct (Cover needed (incl_refl _)) as (all & Length & Covers). rewrite <- Length.
    apply NoDup_incl_length; [apply Anew|]. intros p Formed. now apply Covers, Anew.
  Qed.

  (** The call has room for the terms that it forms, and for s more in place of each of these. *)
  Lemma call_room wasted :
    In wasted [length (parts_of_tile rows s a); length (parts_of_tile s s b);
               length (others u (Call rows a b c op))] ->
    length formed + s * wasted <= max rows s * (s * s).
  Proof.
    assert (Padded : rows * (s * s) <= max rows s * (s * s)) by (apply Nat.mul_le_mono_r; lia).
    intros [<-|[<-|[<-|[]]]].
    - rewrite <- Padded. apply (grid_room rows s s (fun i k j => slots i j k)); [apply Anew| |].
      + intros p (i & j & k & ?)%in_some_slot. now exists i, k, j.
      + intros; apply slot_length.
    - enough (length formed + max rows s * length (parts_of_tile s s b) <= s * (s * max rows s)).
      { pose proof (Nat.mul_le_mono_r _ _ (length (parts_of_tile s s b)) (Nat.le_max_r rows s)).
        lia. }
      apply (grid_room s s (max rows s) (fun k j i => slots i j k)); [apply Anew| |].
      + intros p (i & j & k & ?)%in_some_slot. exists k, j, i. intuition lia.
      + intros; apply slot_length.
    - rewrite <- Padded. apply (grid_room rows s s slots); [apply Anew|apply in_some_slot|].
      intros; apply slot_length.
  Qed.
End Call.

(** A unit that does not accumulate reads parts only in a and in b. *)
Lemma plain_call_reads u ram rows a b c op : legal u ram (Call rows a b c op) ->
  accumulates u = false -> length (parts_read u (Call rows a b c op)) =
    length (parts_of_tile rows (side u) a) + length (parts_of_tile (side u) (side u) b).
Proof.
  intros (_ & _ & Legal) Plain. simpl. rewrite !app_length.
  rewrite (each_length_const rows (fun i => each j < side u, parts (c i j)) (side u * 0)); [lia|].
  intros i Row. apply each_length_const; intros j Column.
  destruct (Legal i j Row Column) as (Empty & _). rewrite Plain in Empty. now destruct (c i j).
Qed.

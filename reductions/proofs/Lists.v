(** Facts about lists, and about counting their members. *)
From Coq Require Export Lia.
From Tandem Require Export Specification.

Definition name_eq (x y : name) : {x = y} + {x <> y}.
Proof. decide equality; apply Nat.eq_dec. Defined.
Definition product_eq (x y : product) : {x = y} + {x <> y}.
Proof. decide equality; apply name_eq. Defined.
Definition word_eq (x y : word) : {x = y} + {x <> y}.
Proof. decide equality; auto using name_eq, list_eq_dec, product_eq. Defined.

Definition among (names : list name) (v : name) : bool :=
  if in_dec name_eq v names then true else false.
Lemma among_true names v : among names v = true <-> In v names.
Proof. unfold among; destruct in_dec; easy. Qed.
Lemma among_false names v : among names v = false <-> ~ In v names.
Proof. unfold among; destruct in_dec; easy. Qed.

Lemma NoDup_app_iff {T} (l r : list T) :
  NoDup (l ++ r) <-> NoDup l /\ NoDup r /\ forall x, In x l -> ~ In x r.
Proof.
  induction l as [|a l IH]; simpl; [intuition constructor|].
  rewrite !NoDup_cons_iff, IH, in_app_iff. firstorder congruence.
Qed.

(** A list is no longer than one that it maps into, one to one. *)
Lemma inject {S T} (f : S -> T) from to : NoDup from -> (forall x, In x from -> In (f x) to) ->
  (forall x y, In x from -> In y from -> f x = f y -> x = y) -> length from <= length to.
Proof.
  intros Different Into Injective. rewrite <- (map_length f). apply NoDup_incl_length.
  - clear Into; induction Different; simpl in *; constructor; auto.
    intros (y & E & ?)%in_map_iff. apply Injective in E; auto. congruence.
  - intros y (x & <- & ?)%in_map_iff; auto.
Qed.

Lemma split_length {T} (f : T -> bool) l :
  length (filter f l) + length (filter (fun x => negb (f x)) l) = length l.
Proof. induction l as [|a l]; simpl; [easy|]. destruct (f a); simpl; lia. Qed.

(** * [each] and [total] *)

Lemma in_each {T} (x : T) n f : In x (each i < n, f i) <-> exists i, i < n /\ In x (f i).
Proof.
  rewrite in_flat_map. split; intros (i & H & ?); exists i; rewrite in_seq in *; intuition lia.
Qed.

Lemma each_S {T} n (f : nat -> list T) : (each i < S n, f i) = (each i < n, f i) ++ f n.
Proof. rewrite seq_S, flat_map_app; simpl. now rewrite app_nil_r. Qed.

Lemma total_S n f : total (S n) f = total n f + f n.
Proof. unfold total. rewrite seq_S, map_app, list_sum_app; simpl; lia. Qed.

Lemma total_le n f g : (forall i, i < n -> f i <= g i) -> total n f <= total n g.
Proof. induction n; intros H; [easy|]. rewrite !total_S. apply Nat.add_le_mono; auto. Qed.

Lemma total_ext n f g : (forall i, i < n -> f i = g i) -> total n f = total n g.
Proof. intros H. apply Nat.le_antisymm; apply total_le; now intros i ->%H. Qed.

Lemma total_const n c : total n (fun _ => c) = n * c.
Proof. induction n; [easy|]. rewrite total_S; lia. Qed.

Lemma total_add n f g : total n (fun i => f i + g i) = total n f + total n g.
Proof. induction n; [easy|]. rewrite !total_S; lia. Qed.

Lemma each_length {T} n (f : nat -> list T) g :
  (forall i, i < n -> length (f i) = g i) -> length (each i < n, f i) = total n g.
Proof. induction n; intros H; [easy|]. rewrite each_S, total_S, app_length, IHn, H; auto. Qed.

Lemma each_length_const {T} n (f : nat -> list T) c :
  (forall i, i < n -> length (f i) = c) -> length (each i < n, f i) = n * c.
Proof. rewrite <- total_const. apply each_length. Qed.

Lemma NoDup_each {T} n (f : nat -> list T) : (forall i, i < n -> NoDup (f i)) ->
  (forall x i j, In x (f i) -> In x (f j) -> i = j) -> NoDup (each i < n, f i).
Proof.
  intros Each Apart; induction n; [constructor|]. rewrite each_S, NoDup_app_iff.
  repeat split; auto. intros x (i & ? & Hi)%in_each Hn. pose proof (Apart _ _ _ Hi Hn). lia.
Qed.

(** Takes apart every hypothesis that says that something is in a list made by [each]. *)
Ltac members :=
  repeat match goal with
  | H : In _ (flat_map _ (seq 0 _)) |- _ => apply in_each in H as (? & ? & H)
  | H : In _ (_ ++ _) |- _ => apply in_app_or in H as [H|H]
  | H : In _ (if ?test then _ else _) |- _ => destruct test eqn:?
  | H : In _ (_ :: _) |- _ => destruct H as [H|H]; [try subst|]
  | H : In _ [] |- _ => destruct H
  end.

(** Shows that something is in such a list, and leaves the bounds on its indices. *)
Ltac member :=
  first [ left; reflexivity
        | apply in_each; eexists; apply and_comm; split; [member|] ].

(** * Words, terms and histories *)

Definition values (ws : list word) : list name :=
  flat_map (fun w => match w with Value v => [v] | Part _ _ => [] end) ws.

Lemma factors_of terms p : In p terms -> In (lhs p) (factors terms) /\ In (rhs p) (factors terms).
Proof. unfold factors; auto using in_or_app, in_map. Qed.

Lemma computed_app h h' : computed (h ++ h') = computed h ++ computed h'.
Proof. apply flat_map_app. Qed.
Lemma finished_app h h' : finished (h ++ h') = finished h ++ finished h'.
Proof. apply flat_map_app. Qed.
Lemma history_app u p p' : history u (p ++ p') = history u p ++ history u p'.
Proof. apply flat_map_app. Qed.

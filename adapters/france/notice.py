"""The notice in French that the law wants in every archive."""

NOTICE = """\
ARCHIVE FISCALE D'UNE CAISSE – NOTICE (format 1)

Cette archive fige les données d'une caisse pour une période, en application de l'article 286,
I, 3° bis du code général des impôts. Tous ses fichiers sont du texte UTF-8 : un éditeur de
texte suffit pour les lire.

1. FICHIERS

  manifeste.json               Vendeur, caisse, période, totaux, date de l'archive, puis
                               empreinte SHA-256 et nombre de lignes de chaque autre fichier
  tickets.jsonl                Ventes, remboursements et annulations, avec leurs lignes
  factures.jsonl               Factures et avoirs réglés en caisse ou faits à un particulier
  duplicatas.jsonl             Réimpressions
  evenements.jsonl             Journal des événements techniques
  clotures-journalieres.jsonl  Totaux de chaque journée et totaux perpétuels
  clotures-mensuelles.jsonl    De même, par mois
  clotures-annuelles.jsonl     De même, par année civile
  certificats.pem              Certificats dont les clés ont signé les enregistrements

2. ENREGISTREMENTS

Chaque ligne d'un fichier .jsonl, comme le manifeste, est un objet JSON :

  data         les données, décrites ci-dessous
  signed_text  le texte signé
  signature    sa signature, en base64url sans remplissage
  algorithm    RS256, soit RSA PKCS#1 v1.5 avec SHA-256
  certificate  l'empreinte SHA-256 du certificat signataire

Données communes : register (registre), number (numéro continu dans ce registre), siren, till
(caisse), time (heure locale de l'opération), recorded_at (heure de la signature), software
(logiciel), environment (toute autre valeur que « production » désigne une simulation), heads
(derniers numéros des autres registres à cet instant).

Ventes : legal_number (numéro imprimé), operation (SALE vente, REFUND remboursement, VOID
annulation), original (pièce corrigée), reason (motif), operator (opérateur), seller (vendeur),
buyer (client), payment_method (cash espèces, card carte, transfer virement, account à terme,
other autre), offline (mode dégradé), lines (description, quantity quantité, unit_price prix
unitaire, discount remise, rate taux, net montant HT, vat TVA), prices_include_tax (prix TTC),
totals (net HT, vat TVA, total TTC, rates détail par taux), breakdown (détail par catégorie :
TLB1 biens, TPS1 services, TNT1 non taxé en France). Les lignes sont dans la devise de la vente
(currency, exchange_rate) ; tous les totaux sont en euros. Rien n'est modifié ni supprimé : une
correction est un nouvel enregistrement de signe opposé. Une facture établie pour un ticket
porte is_turnover = false et n'est pas comptée une seconde fois. Pour une facture, sha256 est
l'empreinte de son fichier XML.

Clôtures : starts_on et ends_on (période), totals (dont count nombre de pièces, payments
règlements, absolute_total ventes plus retours), perpetual_total (ventes moins retours depuis
l'origine), perpetual_absolute_total (ventes plus retours depuis l'origine). Une clôture
journalière couvre, dans chaque registre de ventes, les numéros supérieurs à after jusqu'à until
inclus. Une vente reçue après la clôture de sa journée entre dans la première journée encore
ouverte ; consumer_sales donne les ventes aux particuliers à leur date réelle, avec leur part
réglée en caisse (paid) ; faults signale les pièces trouvées altérées ou absentes. Une journée
sans vente peut ne pas avoir de clôture.

Duplicatas : original (pièce réimprimée), copy (rang de la réimpression), operator, reason.

Événements : 20 archive de période, 30 archive annuelle, 40 déconnexion, 50 clôture journalière
ou mensuelle, 60 clôture annuelle, 80 connexion, 90 défaut d'intégrité, 170 comptage du tiroir,
190 retour, 240 maintenance ou changement de paramètres, 260 début du journal, 320 vente
abandonnée.

3. TEXTE SIGNÉ

Ses champs sont séparés par des virgules. Les montants sont en centimes. La ventilation est une
suite de couples taux:TTC séparés par « | », le taux sur quatre chiffres (0550 pour 5,5 %).
L'heure est au format AAAAMMJJHHMMSS. Dans un texte libre, la virgule devient un point-virgule.

  Vente      ventilation, total, heure, caisse, numéro, opération
  Duplicata  numéro, type de l'original, rang, opérateur, heure, numéro de l'original
  Événement  numéro, code, description, heure, opérateur, caisse
  Clôture    ventilation, total, total perpétuel, heure, numéro, période (DAY, MONTH, YEAR)
  Archive    ventilation, total, heure, caisse, ARCHIVE

Trois champs terminent chaque texte : l'empreinte SHA-256 de l'objet data (JSON sans espaces,
clés triées), la lettre N pour le premier enregistrement du registre ou O pour les suivants, et
la signature de l'enregistrement précédent, vide pour le premier.

4. VÉRIFICATION

Avec le logiciel Fiscal, sans base de données :

  ./run verify --archive FICHIER.zip

Avec tout autre outil : vérifier la signature du manifeste, les empreintes des fichiers, puis,
pour chaque ligne, l'empreinte de data, la signature et le rappel de la signature précédente.
Il reste à s'assurer que le certificat est celui du vendeur : comparer son empreinte à celle
d'un ticket conservé ailleurs ou d'une archive antérieure.
"""

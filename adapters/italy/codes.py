"""The code lists of FatturaPA (specification 1.9.1) that we write."""

SERVICE = "sdi"
SIGNING, CHANNEL = "signing", "channel"
SDICOOP, BY_HAND = "sdicoop", "by_hand"

RECEIPT = "RT"
"""Our own type for a sale that the shop's registratore telematico has certified."""
TITLES = {
    "TD01": "Fattura",
    "TD02": "Acconto o anticipo su fattura",
    "TD04": "Nota di credito",
    "TD05": "Nota di debito",
    "TD06": "Parcella",
    "TD07": "Fattura semplificata",
    "TD08": "Nota di credito semplificata",
    "TD09": "Nota di debito semplificata",
    "TD24": "Fattura differita",
    RECEIPT: "Riepilogo di documento commerciale",
}
SIMPLIFIED = ("TD07", "TD08", "TD09")

PRIVATE, PUBLIC, SIMPLE = "FPR12", "FPA12", "FSM10"
NO_CHANNEL, ABROAD = "0000000", "XXXXXXX"

TAX_REGIMES = {
    "RF01": "Ordinario",
    "RF02": "Contribuenti minimi",
    "RF04": "Agricoltura, attività connesse e pesca",
    "RF05": "Vendita di sali e tabacchi",
    "RF06": "Commercio di fiammiferi",
    "RF07": "Editoria",
    "RF08": "Telefonia pubblica",
    "RF09": "Rivendita di documenti di trasporto e di sosta",
    "RF10": "Intrattenimenti e giochi",
    "RF11": "Agenzie di viaggi e turismo",
    "RF12": "Agriturismo",
    "RF13": "Vendite a domicilio",
    "RF14": "Beni usati, oggetti d'arte e d'antiquariato",
    "RF15": "Vendite all'asta di oggetti d'arte e d'antiquariato",
    "RF16": "IVA per cassa della pubblica amministrazione",
    "RF17": "IVA per cassa",
    "RF18": "Altro",
    "RF19": "Forfettario",
    "RF20": "Franchigia IVA transfrontaliera",
}
FLAT_RATE_REGIMES = ("RF19", "RF20")
CASH_REGIMES = ("RF16", "RF17")

# Each Natura with its default RiferimentoNormativo.
NATURES = {
    "N1": "Escluso ex art. 15 DPR 633/72",
    "N2.1": "Non soggetto, artt. da 7 a 7-septies DPR 633/72",
    "N2.2": "Non soggetto, altri casi",
    "N3.1": "Non imponibile, esportazione",
    "N3.2": "Non imponibile, cessione intracomunitaria",
    "N3.3": "Non imponibile, cessione verso San Marino",
    "N3.4": "Non imponibile, operazione assimilata all'esportazione",
    "N3.5": "Non imponibile, dichiarazione d'intento",
    "N3.6": "Non imponibile, altre operazioni",
    "N4": "Esente, art. 10 DPR 633/72",
    "N5": "Regime del margine, IVA non esposta",
    "N6.1": "Inversione contabile, rottami e materiali di recupero",
    "N6.2": "Inversione contabile, oro e argento",
    "N6.3": "Inversione contabile, subappalto edile",
    "N6.4": "Inversione contabile, fabbricati",
    "N6.5": "Inversione contabile, telefoni cellulari",
    "N6.6": "Inversione contabile, prodotti elettronici",
    "N6.7": "Inversione contabile, comparto edile e settori connessi",
    "N6.8": "Inversione contabile, settore energetico",
    "N6.9": "Inversione contabile, altri casi",
    "N7": "IVA assolta in altro Stato UE",
}
STAMPED_NATURES = ("N2.1", "N2.2", "N3.5", "N3.6", "N4")
FLAT_RATE_REFERENCE = "Regime forfettario, art. 1 c. 54-89 L. 190/2014"

WITHHOLDING_TYPES = ("RT01", "RT02", "RT03", "RT04", "RT05", "RT06")
PAYMENT_MEANS = {"cash": "MP01", "transfer": "MP05", "card": "MP08"}

"""What buyers read. A document speaks its regime's language, whoever asks for it."""

from functools import cache

LANGUAGES = ("en", "es", "it", "fr")

_WORDS = {
    # Documents
    "sale": ("Invoice", "Factura", "Fattura", "Facture"),
    "credit_note": ("Credit note", "Nota de crédito", "Nota di credito", "Avoir"),
    "debit_note": ("Debit note", "Nota de débito", "Nota di debito", "Note de débit"),
    "basket": ("Purchase summary", "Detalle de compra", "Riepilogo acquisto", "Détail des achats"),
    "refund": ("Refund", "Devolución", "Reso", "Remboursement"),
    "document": ("Document", "Documento", "Documento", "Document"),
    "buyer": ("Customer", "Cliente", "Cliente", "Client"),
    "supplier": ("Supplier", "Proveedor", "Fornitore", "Fournisseur"),
    "no_buyer": ("Final consumer", "Consumidor final", "Consumatore finale", "Client particulier"),
    "number": ("Number", "Número", "Numero", "Numéro"),
    "our_number": ("Reference", "Referencia", "Riferimento", "Référence"),
    "fiscal_id": ("Fiscal id", "Identificador fiscal", "Identificativo", "Identifiant fiscal"),
    "date": ("Date", "Fecha", "Data", "Date"),
    "due_date": ("Due date", "Vencimiento", "Scadenza", "Échéance"),
    "original": ("Refers to", "Documento original", "Documento collegato", "Document d’origine"),
    "currency": ("Currency", "Moneda", "Valuta", "Devise"),
    "exchange_rate": ("Exchange rate", "Tipo de cambio", "Cambio", "Taux de change"),
    "reason": ("Reason", "Motivo", "Causale", "Motif"),
    "notes": ("Notes", "Observaciones", "Note", "Remarques"),
    "page": ("Page", "Página", "Pagina", "Page"),
    # Parties
    "tax_id": ("Tax id", "Identificación", "Identificativo fiscale", "Identifiant"),
    "id_vat": ("VAT number", "NIF-IVA", "Partita IVA", "N° TVA"),
    "id_partita_iva": ("VAT number", "NIF-IVA", "Partita IVA", "N° TVA"),
    "id_codice_fiscale": ("Tax code", "Código fiscal", "Codice fiscale", "Code fiscal"),
    "id_passport": ("Passport", "Pasaporte", "Passaporto", "Passeport"),
    # Payment
    "payment": ("Payment", "Forma de pago", "Pagamento", "Paiement"),
    "cash": ("Cash", "Efectivo", "Contanti", "Espèces"),
    "card": ("Card", "Tarjeta", "Carta", "Carte"),
    "transfer": ("Transfer", "Transferencia", "Bonifico", "Virement"),
    "other": ("Other", "Otra", "Altro", "Autre"),
    # Lines and totals
    "description": ("Description", "Descripción", "Descrizione", "Désignation"),
    "sku": ("Code", "Código", "Codice", "Réf."),
    "quantity": ("Quantity", "Cantidad", "Quantità", "Quantité"),
    "unit_price": ("Unit price", "Precio unitario", "Prezzo unitario", "Prix unitaire TTC"),
    "net_price": ("Unit price", "Precio unitario", "Prezzo unitario", "Prix unitaire HT"),
    "discount": ("Discount", "Descuento", "Sconto", "Remise"),
    "vat": ("VAT", "Impuesto", "IVA", "TVA"),
    "amount": ("Amount", "Importe", "Importo", "Montant"),
    "net_amount": ("Amount", "Importe", "Importo", "Montant HT"),
    "tax": ("Tax", "Impuesto", "Imposta", "Taxe"),
    "base": ("Base", "Base imponible", "Imponibile", "Base HT"),
    "rate": ("Rate", "Tasa", "Aliquota", "Taux"),
    "subtotal": ("Subtotal", "Subtotal", "Subtotale", "Sous-total"),
    "net": ("Net", "Subtotal", "Imponibile", "Total HT"),
    "total": ("Total", "Total", "Totale", "Total TTC"),
    "payable": ("To pay", "Total a pagar", "Netto a pagare", "Net à payer"),
    "exempt": ("Exempt", "Exento", "Esente", "Exonéré"),
    "not_subject": ("Not subject", "No sujeto", "Non soggetto", "Hors champ"),
    "reverse_charge": ("Reverse charge", "Inv. sujeto pasivo", "Inv. contabile", "Autoliquidation"),
    "export": ("Export", "Exportación", "Esportazione", "Exportation"),
    # Marks
    "test": ("Test", "Prueba", "Prova", "Test"),
    "test_notice": (
        "Test document with no legal value",
        "Documento de prueba, sin validez legal",
        "Documento di prova, senza valore legale",
        "Document de test, sans valeur légale",
    ),
    "draft": ("Draft", "Borrador", "Bozza", "Brouillon"),
    "draft_notice": (
        "Draft: not valid as an invoice",
        "Borrador: no válido como factura",
        "Bozza: non valida come fattura",
        "Brouillon : ne vaut pas facture",
    ),
    "void": ("Void", "Anulado", "Annullato", "Annulé"),
    "void_notice": (
        "This document has been voided",
        "Este documento ha sido anulado",
        "Questo documento è stato annullato",
        "Ce document a été annulé",
    ),
    "rejected": ("Rejected", "Rechazado", "Scartato", "Rejeté"),
    "rejected_notice": (
        "This document was rejected, and the issuer has to correct it",
        "Este documento fue rechazado y el emisor debe corregirlo",
        "Questo documento è stato scartato e l’emittente deve correggerlo",
        "Ce document a été rejeté et l’émetteur doit le corriger",
    ),
    "internal": ("Internal", "Interno", "Interno", "Interne"),
    "internal_notice": (
        "Entry in the issuer’s books: not a fiscal document",
        "Asiento interno del emisor: no es un documento fiscal",
        "Registrazione interna: non è un documento fiscale",
        "Écriture interne : ce n’est pas un document fiscal",
    ),
    "not_fiscal": (
        "Not a fiscal document",
        "Documento no fiscal",
        "Documento non fiscale",
        "Document non fiscal",
    ),
    "temporary": (
        "Temporary receipt: registration is pending",
        "Comprobante temporal: pendiente de registro fiscal",
        "Ricevuta provvisoria: in attesa di registrazione",
        "Reçu provisoire : enregistrement en attente",
    ),
    "scan": (
        "Scan for the document and its status",
        "Escanee para ver el documento y su estado",
        "Inquadra per il documento e il suo stato",
        "Scannez pour le document et son état",
    ),
    # The status page
    "fiscalized": ("Issued", "Emitido", "Emesso", "Émis"),
    "fiscalized_notice": (
        "This document has been issued and recorded",
        "Este documento ha sido emitido y registrado",
        "Questo documento è stato emesso e registrato",
        "Ce document a été émis et enregistré",
    ),
    "pending": ("Pending", "Pendiente", "In attesa", "En attente"),
    "pending_notice": (
        "The sale is recorded and awaits confirmation. This page updates by itself",
        "La venta está guardada y espera confirmación. Esta página se actualiza sola",
        "La vendita è salvata e attende conferma. La pagina si aggiorna da sola",
        "La vente est enregistrée et attend confirmation. Cette page s’actualise seule",
    ),
    "authority": ("Authority", "Administración", "Amministrazione", "Administration"),
    "retries": ("Retries", "Reintentos", "Tentativi", "Tentatives"),
    "next_try": ("Next try", "Próximo intento", "Prossimo tentativo", "Prochaine tentative"),
    "download_pdf": (
        "Download the PDF",
        "Descargar el PDF",
        "Scarica il PDF",
        "Télécharger le PDF",
    ),
    "legal_file": ("Electronic file", "Archivo electrónico", "File elettronico", "Fichier légal"),
    "verify": (
        "Check with the authority",
        "Verificar ante la administración",
        "Verifica presso l’amministrazione",
        "Vérifier auprès de l’administration",
    ),
    "unknown": ("No such receipt", "No existe el recibo", "Ricevuta inesistente", "Reçu inconnu"),
    "unknown_notice": (
        "Check that the address is complete, or ask the seller for it",
        "Compruebe que la dirección esté completa o pídasela al vendedor",
        "Controlla che l’indirizzo sia completo o chiedilo al venditore",
        "Vérifiez que l’adresse est complète ou demandez-la au vendeur",
    ),
}


@cache
def words_in(language: str) -> dict[str, str]:
    column = LANGUAGES.index(language) if language in LANGUAGES else 0
    return {key: translations[column] for key, translations in _WORDS.items()}

<?xml version='1.0' encoding='UTF-8'?>
<p:FatturaElettronica xmlns:p="http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/v1.2" versione="FPR12">
  <FatturaElettronicaHeader>
    <DatiTrasmissione>
      <IdTrasmittente>
        <IdPaese>IT</IdPaese>
        <IdCodice>01234560157</IdCodice>
      </IdTrasmittente>
      <ProgressivoInvio>F0001</ProgressivoInvio>
      <FormatoTrasmissione>FPR12</FormatoTrasmissione>
      <CodiceDestinatario>XXXXXXX</CodiceDestinatario>
    </DatiTrasmissione>
    <CedentePrestatore>
      <DatiAnagrafici>
        <IdFiscaleIVA>
          <IdPaese>IT</IdPaese>
          <IdCodice>01234560157</IdCodice>
        </IdFiscaleIVA>
        <Anagrafica>
          <Denominazione>Caffè di Esempio S.r.l.</Denominazione>
        </Anagrafica>
        <RegimeFiscale>RF01</RegimeFiscale>
      </DatiAnagrafici>
      <Sede>
        <Indirizzo>Via di Prova 1</Indirizzo>
        <CAP>20121</CAP>
        <Comune>Milano</Comune>
        <Provincia>MI</Provincia>
        <Nazione>IT</Nazione>
      </Sede>
    </CedentePrestatore>
    <CessionarioCommittente>
      <DatiAnagrafici>
        <IdFiscaleIVA>
          <IdPaese>US</IdPaese>
          <IdCodice>123456789</IdCodice>
        </IdFiscaleIVA>
        <Anagrafica>
          <Denominazione>Example Imports LLC</Denominazione>
        </Anagrafica>
      </DatiAnagrafici>
      <Sede>
        <Indirizzo>1 Example Street</Indirizzo>
        <CAP>00000</CAP>
        <Comune>02101 Boston</Comune>
        <Nazione>US</Nazione>
      </Sede>
    </CessionarioCommittente>
  </FatturaElettronicaHeader>
  <FatturaElettronicaBody>
    <DatiGenerali>
      <DatiGeneraliDocumento>
        <TipoDocumento>TD01</TipoDocumento>
        <Divisa>EUR</Divisa>
        <Data>2026-12-09</Data>
        <Numero>2026/1</Numero>
        <ImportoTotaleDocumento>2207.77</ImportoTotaleDocumento>
        <Causale>Totale 2420.00 USD al cambio di 0.9123 EUR</Causale>
      </DatiGeneraliDocumento>
    </DatiGenerali>
    <DatiBeniServizi>
      <DettaglioLinee>
        <NumeroLinea>1</NumeroLinea>
        <Descrizione>Macchina da caffè</Descrizione>
        <Quantita>2.00</Quantita>
        <PrezzoUnitario>1103.883</PrezzoUnitario>
        <PrezzoTotale>2207.77</PrezzoTotale>
        <AliquotaIVA>0.00</AliquotaIVA>
        <Natura>N3.1</Natura>
      </DettaglioLinee>
      <DatiRiepilogo>
        <AliquotaIVA>0.00</AliquotaIVA>
        <Natura>N3.1</Natura>
        <ImponibileImporto>2207.77</ImponibileImporto>
        <Imposta>0.00</Imposta>
        <RiferimentoNormativo>Non imponibile, esportazione</RiferimentoNormativo>
      </DatiRiepilogo>
    </DatiBeniServizi>
    <DatiPagamento>
      <CondizioniPagamento>TP02</CondizioniPagamento>
      <DettaglioPagamento>
        <ModalitaPagamento>MP05</ModalitaPagamento>
        <ImportoPagamento>2207.77</ImportoPagamento>
      </DettaglioPagamento>
    </DatiPagamento>
  </FatturaElettronicaBody>
</p:FatturaElettronica>

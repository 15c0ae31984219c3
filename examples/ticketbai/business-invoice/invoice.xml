<?xml version='1.0' encoding='UTF-8'?>
<T:TicketBai xmlns:T="urn:ticketbai:emision">
  <Cabecera>
    <IDVersionTBAI>1.2</IDVersionTBAI>
  </Cabecera>
  <Sujetos>
    <Emisor>
      <NIF>B00000042</NIF>
      <ApellidosNombreRazonSocial>Taberna de Ejemplo SL</ApellidosNombreRazonSocial>
    </Emisor>
    <Destinatarios>
      <IDDestinatario>
        <NIF>A00000075</NIF>
        <ApellidosNombreRazonSocial>Cliente de Ejemplo SA</ApellidosNombreRazonSocial>
        <CodigoPostal>46001</CodigoPostal>
        <Direccion>Avenida de la Muestra 2, Valencia</Direccion>
      </IDDestinatario>
    </Destinatarios>
  </Sujetos>
  <Factura>
    <CabeceraFactura>
      <SerieFactura>F2026</SerieFactura>
      <NumFactura>000001</NumFactura>
      <FechaExpedicionFactura>09-12-2026</FechaExpedicionFactura>
      <HoraExpedicionFactura>16:30:00</HoraExpedicionFactura>
      <FacturaSimplificada>N</FacturaSimplificada>
    </CabeceraFactura>
    <DatosFactura>
      <DescripcionFactura>Taza de cerámica, Café en grano, 1 kg</DescripcionFactura>
      <DetallesFactura>
        <IDDetalleFactura>
          <DescripcionDetalle>Taza de cerámica</DescripcionDetalle>
          <Cantidad>24</Cantidad>
          <ImporteUnitario>4.25</ImporteUnitario>
          <Descuento>10.20</Descuento>
          <ImporteTotal>111.08</ImporteTotal>
        </IDDetalleFactura>
        <IDDetalleFactura>
          <DescripcionDetalle>Café en grano, 1 kg</DescripcionDetalle>
          <Cantidad>6</Cantidad>
          <ImporteUnitario>14.50</ImporteUnitario>
          <ImporteTotal>95.70</ImporteTotal>
        </IDDetalleFactura>
      </DetallesFactura>
      <ImporteTotalFactura>206.78</ImporteTotalFactura>
      <Claves>
        <IDClave>
          <ClaveRegimenIvaOpTrascendencia>01</ClaveRegimenIvaOpTrascendencia>
        </IDClave>
      </Claves>
    </DatosFactura>
    <TipoDesglose>
      <DesgloseFactura>
        <Sujeta>
          <NoExenta>
            <DetalleNoExenta>
              <TipoNoExenta>S1</TipoNoExenta>
              <DesgloseIVA>
                <DetalleIVA>
                  <BaseImponible>91.80</BaseImponible>
                  <TipoImpositivo>21.00</TipoImpositivo>
                  <CuotaImpuesto>19.28</CuotaImpuesto>
                </DetalleIVA>
                <DetalleIVA>
                  <BaseImponible>87.00</BaseImponible>
                  <TipoImpositivo>10.00</TipoImpositivo>
                  <CuotaImpuesto>8.70</CuotaImpuesto>
                </DetalleIVA>
              </DesgloseIVA>
            </DetalleNoExenta>
          </NoExenta>
        </Sujeta>
      </DesgloseFactura>
    </TipoDesglose>
  </Factura>
  <HuellaTBAI>
    <Software>
      <LicenciaTBAI>TBAIBI00000000PRUEBA</LicenciaTBAI>
      <EntidadDesarrolladora>
        <NIF>A99800005</NIF>
      </EntidadDesarrolladora>
      <Nombre>SOFTWARE GARANTE TICKETBAI PRUEBA</Nombre>
      <Version>1.0</Version>
    </Software>
    <NumSerieDispositivo>7422a7477fa800000002-1</NumSerieDispositivo>
  </HuellaTBAI>
  <ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#" xmlns:xades="http://uri.etsi.org/01903/v1.3.2#" Id="id-1">
    <ds:SignedInfo>
      <ds:CanonicalizationMethod Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/>
      <ds:SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
      <ds:Reference URI="" Id="id-2">
        <ds:Transforms>
          <ds:Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/>
          <ds:Transform Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/>
        </ds:Transforms>
        <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
        <ds:DigestValue>[masked]</ds:DigestValue>
      </ds:Reference>
      <ds:Reference URI="#id-4" Type="http://uri.etsi.org/01903#SignedProperties">
        <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
        <ds:DigestValue>[masked]</ds:DigestValue>
      </ds:Reference>
      <ds:Reference URI="#id-3">
        <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
        <ds:DigestValue>[masked]</ds:DigestValue>
      </ds:Reference>
    </ds:SignedInfo>
    <ds:SignatureValue>[masked]</ds:SignatureValue>
    <ds:KeyInfo Id="id-3">
      <ds:KeyValue>
        <ds:RSAKeyValue>
          <ds:Modulus>[masked]</ds:Modulus>
          <ds:Exponent>AQAB</ds:Exponent>
        </ds:RSAKeyValue>
      </ds:KeyValue>
      <ds:X509Data>
        <ds:X509Certificate>[masked]</ds:X509Certificate>
      </ds:X509Data>
    </ds:KeyInfo>
    <ds:Object>
      <xades:QualifyingProperties Target="#id-1">
        <xades:SignedProperties Id="id-4">
          <xades:SignedSignatureProperties>
            <xades:SigningTime>2026-12-09T15:30:00+00:00</xades:SigningTime>
            <xades:SigningCertificateV2>
              <xades:Cert>
                <xades:CertDigest>
                  <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
                  <ds:DigestValue>[masked]</ds:DigestValue>
                </xades:CertDigest>
              </xades:Cert>
            </xades:SigningCertificateV2>
            <xades:SignaturePolicyIdentifier>
              <xades:SignaturePolicyId>
                <xades:SigPolicyId>
                  <xades:Identifier>https://ticketbai.araba.eus/tbai/sinadura/</xades:Identifier>
                  <xades:Description/>
                </xades:SigPolicyId>
                <xades:SigPolicyHash>
                  <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
                  <ds:DigestValue>4Vk3uExj7tGn9DyUCPDsV9HRmK6KZfYdRiW3StOjcQA=</ds:DigestValue>
                </xades:SigPolicyHash>
              </xades:SignaturePolicyId>
            </xades:SignaturePolicyIdentifier>
            <xades:SignerRole>
              <xades:ClaimedRoles>
                <xades:ClaimedRole>Supplier</xades:ClaimedRole>
              </xades:ClaimedRoles>
            </xades:SignerRole>
          </xades:SignedSignatureProperties>
          <xades:SignedDataObjectProperties>
            <xades:DataObjectFormat ObjectReference="#id-2">
              <xades:Description>Invoice</xades:Description>
              <xades:MimeType>text/xml</xades:MimeType>
            </xades:DataObjectFormat>
          </xades:SignedDataObjectProperties>
        </xades:SignedProperties>
      </xades:QualifyingProperties>
    </ds:Object>
  </ds:Signature>
</T:TicketBai>
